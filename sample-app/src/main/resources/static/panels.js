import {byId, count, element} from './dom.js';

export function showGracePeriod({gpSeq, callbacks}) {
  const waiting = gpSeq % 2 !== 0;
  byId('gp-seq').textContent = gpSeq;
  byId('gp-state').replaceChildren(element('span', waiting ? 'draining' : 'closed', waiting ? 'waiting for readers' : 'idle'));
  Object.entries(callbacks.segments).forEach(([segment, pending]) => byId(segment).textContent = pending);
  byId('invoked').textContent = callbacks.invoked;
}

export function showReload(reload) {
  if (!reload) {
    byId('reload').replaceChildren(element('p', 'note', 'None yet.'));
    return;
  }
  const line = (title, items) => items.length ? [element('p', '', element('small', '', `${title} `), items.join(', '))] : [];
  const place = ({file, line: number}) => file ? ` (${file}${number ? `, line ${number}` : ''})` : '';
  byId('reload').replaceChildren(
    element('p', 'figure', element('b', reload.trial ? 'TRIAL' : reload.outcome, reload.trial ? 'ON TRIAL' : reload.outcome), ` generation ${reload.generation} is live`),
    ...line('Changed', reload.changedKeys),
    ...line('Rebuilt', reload.rebuilt.map(bean => bean.replace(/-.*/, ''))),
    ...reload.errors.map(error => element('p', 'REJECTED', error.key || error.file ? `${error.key ?? ''}${place(error)}: ${error.cause}` : error.cause)));
}

export function showRollout(rollout) {
  if (!rollout) {
    byId('trial').replaceChildren(element('p', 'note', 'None yet.'));
    return;
  }
  const side = ({requests, failures}) => `${failures} of ${count(requests, 'request')} failed`;
  byId('trial').replaceChildren(
    element('p', 'figure', element('b', rollout.state, rollout.state.replace('_', ' ')),
      ` generation ${rollout.generation}, with ${rollout.share}% of the requests`),
    element('p', '', element('small', '', 'Candidate '), side(rollout.candidate),
      element('small', '', ' · Live generation '), side(rollout.live)));
}

/** Kept from poll to poll, so that a stack can be scrolled and copied. */
const stacks = new Map();

export function showStalls({current, recent}) {
  const panel = byId('stalls');
  const holdouts = current.flatMap(stall => stall.holdouts.map(holdout => ({stall, holdout})));
  const shown = holdouts.map(({stall, holdout}) => {
    const stack = holdout.stack.join('\n');
    const key = [stall.since, holdout.description, holdout.thread, stack].join();
    const node = stacks.get(key) ?? element('div', '', element('p', 'stalled'), element('pre', '', stack));
    const thread = holdout.thread ? ` on thread ${holdout.thread}` : '';
    node.firstChild.textContent = `${holdout.description}${thread}, for ${(stall.durationMillis / 1000).toFixed(1)} s`;
    return [key, node];
  });
  stacks.clear();
  shown.forEach(([key, node]) => stacks.set(key, node));
  const nodes = [...stacks.values()];
  if (nodes.length === 0) {
    panel.replaceChildren(element('p', 'note', `None now. ${count(recent.length, 'stall')} ended lately.`));
  } else if (nodes.length !== panel.children.length || nodes.some((node, index) => node !== panel.children[index])) {
    panel.replaceChildren(...nodes);
  }
}
