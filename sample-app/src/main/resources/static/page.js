import {byId, element} from './dom.js';
import {showGracePeriod, showReload, showRollout, showStalls} from './panels.js';
import {showGenerations} from './timeline.js';

const POLL_MILLIS = 150;
/** A browser opens six connections to one host, and the polls and the buttons need some. */
const CLIENTS = 3;
const SHOWN_REPLIES = 5;
/** Slow enough to watch. At 5%, a trial of the harmful change takes some sixty requests. */
const TRIAL_PAUSE_MILLIS = 60;
const REQUESTS_AFTER_TRIAL = 20;

const pause = millis => new Promise(resume => setTimeout(resume, millis));
const tell = text => byId('story').textContent = text;
const isOn = button => byId(button).getAttribute('aria-pressed') === 'true';

function turn(button, on, label) {
  byId(button).setAttribute('aria-pressed', on);
  byId(button).textContent = label;
}

async function send(path, method = 'GET') {
  // With the cache on, a browser sends equal requests one after another.
  const response = await fetch(path, {method, cache: 'no-store'});
  if (!response.ok && response.status !== 422) {
    throw new Error(`${path} answered ${response.status}`);
  }
  return response.status === 204 ? null : response.json();
}

async function poll() {
  try {
    const overview = await send('actuator/rcu');
    showGenerations(overview);
    showGracePeriod(overview.domains[0]);
    showReload(overview.lastReload);
    showRollout(overview.rollout);
    showStalls(await send('actuator/rcustalls'));
    byId('offline').hidden = true;
  } catch {
    byId('offline').hidden = false;
  }
  setTimeout(poll, POLL_MILLIS);
}

function tally(id) {
  byId(id).textContent = Number(byId(id).textContent) + 1;
}

async function askForQuote(path) {
  try {
    const quote = await send(path);
    tally('answered');
    byId('replies').prepend(element('li', '', `${quote.price.toFixed(2)} ${quote.currency} from generation ${quote.generation}`));
    byId('replies').children[SHOWN_REPLIES]?.remove();
    return quote;
  } catch {
    tally('failed');
    await pause(1000);
    return null;
  }
}

let clients = 0;

async function client() {
  clients++;
  while (isOn('traffic')) {
    await askForQuote('demo/slow-quote');
  }
  clients--;
}

async function saveAndReload(change) {
  await send(change, 'POST');
  return send('actuator/rcureload', 'POST');
}

/** Draws one dot for each request. */
async function sendQuickQuote() {
  const {ok} = await fetch('quote', {cache: 'no-store'});
  tally(ok ? 'answered' : 'failed');
  byId('dots').append(element('span', ok ? 'live' : 'lost'));
  await pause(TRIAL_PAUSE_MILLIS);
}

async function sendQuotesUntilTheVerdict() {
  byId('dots').replaceChildren();
  let rollout;
  do {
    await sendQuickQuote();
    ({rollout} = await send('actuator/rcu'));
  } while (rollout?.state === 'TRIAL');
  for (let more = 0; more < REQUESTS_AFTER_TRIAL; more++) {
    await sendQuickQuote();
  }
  return rollout;
}

const actions = {
  async traffic() {
    const on = !isOn('traffic');
    turn('traffic', on, on ? '1. Stop traffic' : '1. Start traffic');
    tell(on ? 'Three clients ask for slow quotes. Each request is a reader of the live generation.' : 'The traffic is ending.');
    while (on && clients < CLIENTS) {
      client();
    }
  },

  async change() {
    const {outcome, generation} = await saveAndReload('demo/change');
    tell(outcome === 'REJECTED'
      ? 'The change was rejected. The last reload says why.'
      : `Generation ${generation} is live, with a new price and a new pool. Requests under way finish on the generation `
        + 'they began with (orange), and its pool closes after the last of them.');
  },

  async 'bad-change'() {
    const {generation} = await saveAndReload('demo/bad-change');
    tell(`The copy had a negative surcharge, so it was discarded before anybody saw it. Generation ${generation} keeps serving.`);
  },

  async 'harmful-change'() {
    byId('harmful-change').disabled = true;
    try {
      await saveAndReload('demo/harmful-change');
      tell('Prices are now to be rounded to the nearest 0. That passes every check, and fails every quote. '
        + 'It goes on trial with 5% of the requests: each dot is one, and a red one has failed.');
      const {candidate, live} = await sendQuotesUntilTheVerdict();
      tell(`The change is gone, after failing ${candidate.failures} of ${candidate.requests + live.requests} requests. `
        + 'The file still holds it, so health warns that a restart would load it, until you apply another change.');
    } finally {
      byId('harmful-change').disabled = false;
    }
  },

  async hold() {
    if (isOn('hold')) {
      await send('demo/release', 'POST');
      return;
    }
    turn('hold', true, '4. Release the request');
    tell('One request is stuck. Apply a change or two: it keeps its own generation open and no other, '
      + 'delays nobody, and is soon reported as a stall.');
    const quote = await askForQuote('demo/held-quote');
    turn('hold', false, '4. Hold a request');
    tell(quote ? `The held request has answered from generation ${quote.generation}, the one it began with.` : 'The held request failed.');
  },
};

for (const [id, action] of Object.entries(actions)) {
  byId(id).addEventListener('click', () => action().catch(failure => tell(`That failed: ${failure.message}`)));
}
poll();
