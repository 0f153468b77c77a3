// What every scenario runs on: the shipped Mosquitto set-up, simulated panels and a timing client.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { startOneMachine } from '../support/central.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';
import { cpuMicroseconds } from './measure.mjs';
import { Recorder } from './recorder.mjs';
import { startRelay } from './relay.mjs';

export const site = 'benchmark';
export const topic = (rest) => `panelfleet/${site}/${rest}`;

/** Panels with the ids of the history program: `p0001` and on. */
export function fleet(count, panel = { profile: 'iiyama-classic' }) {
  const id = (index) => `p${String(index + 1).padStart(4, '0')}`;
  return Array.from({ length: count }, (_, index) => ({ id: id(index), ...panel }));
}

// Each simulated panel takes two descriptors, of which a process may have only so many.
const panelsOfOneSimulator = 5000;

/** The JSON messages on the topics that end in `ending`, each with the time `heardAt`. */
function heardOn(ending, messages) {
  return messages
    .filter(({ topic }) => topic.endsWith(ending))
    .map(({ text, at }) => ({ ...JSON.parse(text), heardAt: at }));
}

/** The first of `messages` for each panel. */
const firstOfEach = (messages) => [
  ...new Map([...messages].reverse().map((message) => [message.panel, message])).values(),
];
const lastHeard = (messages) => messages.reduce((last, { heardAt }) => Math.max(last, heardAt), 0);

class Rig {
  simulators = [];

  async start(t, panels, { broker = startOneMachine, roundTripMs } = {}) {
    Object.assign(this, { t, panels });
    this.broker = await broker(t);
    this.url = roundTripMs ? await startRelay(t, this.broker.port, roundTripMs) : this.broker.url;
    for (let first = 0; first < panels.length; first += panelsOfOneSimulator) {
      const share = panels.slice(first, first + panelsOfOneSimulator);
      this.simulators.push(await startSimulator(t, share, { bootMs: 0 }));
    }
    [this.simulator] = this.simulators;
    this.inventory = this.simulators
      .map(({ inventory }, index) => (index === 0 ? inventory : inventory.replace(/^.*\n/, '')))
      .join('');
    this.recorder = await Recorder.start(t, this.broker.port, topic('#'));
  }

  /** Starts an agent whose settings are the defaults, but for `config`. */
  async startAgent(config = {}, inventory = this.inventory) {
    this.site = await Site.prepare(this.t, { name: site, url: this.url, inventory });
    for (const section of ['poll', 'timeouts']) delete this.site.config[section];
    this.site.configure({ ...this.simulator.config, ...config });
    return this.site.startAgent();
  }

  /** Returns the time by which every panel had a state that says it is online. */
  async allOnline() {
    const states = (messages) =>
      firstOfEach(heardOn('/state', messages).filter(({ link }) => link === 'ONLINE'));
    const complete = (messages) => states(messages).length === this.panels.length;
    return lastHeard(states(await this.recorder.collect('every panel to be online', complete)));
  }

  /** Publishes a command, and returns what `resultsOf` needs to find its results. */
  send(command) {
    const id = randomUUID();
    const total = command.set ? (command.target.panels ?? this.panels).length : 1;
    return { id, total, sentAt: this.recorder.publish(topic('command'), { id, ...command }) };
  }

  /** The milliseconds from each of the `sent` commands to its last result. All must be OK. */
  async timeResults(sent) {
    const complete = (messages) => sent.every(hasResults(heardOn('/result', messages)));
    const results = heardOn('/result', await this.recorder.collect('results', complete));
    return sent.map((command) => timeOf(command, results));
  }

  /**
   * Switches every panel. Returns the milliseconds to the last `result`, `state` and `event`, and the
   * milliseconds of `cpu` that each of `pids` took until the broker was quiet. A flow has no `events`.
   */
  async timeSwitch(power, { pids = {}, events = true } = {}) {
    await this.recorder.collect('a quiet broker');
    const readCpu = () => Object.values(pids).map((pid) => cpuMicroseconds(pid) / 1000);
    const before = readCpu();
    const command = this.send({ target: { all: true }, set: { power } });

    const states = (messages) => heardOn('/state', messages).filter((s) => s.power === power);
    const changes = (messages) =>
      heardOn('/event', messages).filter(
        ({ kind, name }) => kind === 'CHANGED' && name === 'power',
      );
    const complete = (messages) =>
      hasResults(heardOn('/result', messages))(command) &&
      states(messages).length >= command.total &&
      (!events || changes(messages).length >= command.total);
    let after;
    const messages = await this.recorder.collect('a switch', complete, () => (after = readCpu()));
    return {
      result: timeOf(command, heardOn('/result', messages)),
      state: lastHeard(states(messages)) - command.sentAt,
      event: lastHeard(heardOn('/event', messages)) - command.sentAt,
      cpu: Object.fromEntries(Object.keys(pids).map((name, i) => [name, after[i] - before[i]])),
    };
  }

  /** Stores or deletes a schedule or policy. */
  edit(command) {
    return this.timeResults([this.send(command)]);
  }
}

const hasResults = (results) => (command) =>
  results.filter(({ id }) => id === command.id).length >= command.total;

function timeOf(command, results) {
  const own = results.filter(({ id }) => id === command.id);
  const failed = own.find(
    ({ outcome, panel, verified }) => outcome !== 'OK' || (panel && !verified),
  );
  assert.equal(JSON.stringify(failed), undefined);
  assert.equal(own.length, command.total);
  return lastHeard(own) - command.sentAt;
}

/** Calls `work` with a stand-in for a test's `t`, and then ends all that was started on it. */
export async function withCleanUp(work) {
  const cleanUps = [];
  const cleanUp = () => Promise.all(cleanUps.splice(0).map((action) => action()));
  const interrupted = () => cleanUp().finally(() => process.exit(130));
  process.once('SIGINT', interrupted);
  try {
    return await work({ after: (action) => cleanUps.push(action) });
  } finally {
    await cleanUp();
    process.off('SIGINT', interrupted);
  }
}

/** `options` may name another `broker` to start, and put it `roundTripMs` from the agent. */
export function withRig(panels, work, options) {
  return withCleanUp(async (t) => {
    const rig = new Rig();
    await rig.start(t, panels, options);
    return work(rig);
  });
}
