import {byId, count, element} from './dom.js';

const SVG = 'http://www.w3.org/2000/svg';
const WINDOW_MILLIS = 20_000;
const MAX_ROWS = 8;
const FULL_HEIGHT_READERS = 5;

/** What the polls have seen of each generation, by its number. */
const history = new Map();
let lastPoll = performance.now();

export function showGenerations({generation: newest, generations, rollout}) {
  const now = performance.now();
  history.forEach(seen => seen.state = 'closed');
  for (const {number, readers} of generations) {
    const seen = history.get(number) ?? {samples: []};
    const tried = rollout?.state === 'TRIAL' && rollout.generation === number;
    seen.state = number === newest ? 'live' : tried ? 'trial' : 'draining';
    // The poll is itself a reader of the live generation.
    seen.readers = Math.max(0, seen.state === 'live' ? readers - 1 : readers);
    seen.samples.push({from: lastPoll, to: now, state: seen.state, readers: seen.readers});
    history.set(number, seen);
  }
  lastPoll = now;
  forgetBefore(now - WINDOW_MILLIS);
  const rows = [...history].sort(([one], [other]) => one - other);
  byId('timeline').replaceChildren(...rows.map(([number, seen]) => row(number, seen, now)));
}

function forgetBefore(time) {
  for (const [number, seen] of history) {
    seen.samples = seen.samples.filter(sample => sample.to > time);
    if (seen.state === 'closed' && (seen.samples.length === 0 || history.size > MAX_ROWS)) {
      history.delete(number);
    }
  }
}

function row(number, {state, readers, samples}, now) {
  const chart = svg('svg', {viewBox: `${-WINDOW_MILLIS} 0 ${WINDOW_MILLIS} 1`, preserveAspectRatio: 'none'});
  for (const sample of samples) {
    const height = Math.min(1, (0.5 + sample.readers) / FULL_HEIGHT_READERS);
    const place = {x: sample.from - now, width: sample.to - sample.from, y: 1 - height, height};
    chart.append(svg('rect', {...place, class: sample.state, 'shape-rendering': 'crispEdges'}));
  }
  const status = state === 'closed' ? 'closed' : `${state}, ${count(readers, 'reader')}`;
  return element('div', 'generation', element('span', '', `Generation ${number}`), chart, element('b', state, status));
}

function svg(tag, attributes) {
  const node = document.createElementNS(SVG, tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  return node;
}
