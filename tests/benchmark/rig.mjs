// What every scenario runs on: the shipped Mosquitto set-up, simulated panels and a timing client.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { listen } from '../support/broker.mjs';
import { startOneMachine } from '../support/central.mjs';
import { until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

export const site = 'benchmark';
export const topic = (rest) => `panelfleet/${site}/${rest}`;

/** Panels with the ids of the history program: `p0001` and on. */
export function fleet(count, panel = { profile: 'iiyama-classic' }) {
  const id = (index) => `p${String(index + 1).padStart(4, '0')}`;
  return Array.from({ length: count }, (_, index) => ({ id: id(index), ...panel }));
}

class Rig {
  #waiting = new Map();

  async start(t, panels) {
    Object.assign(this, { t, panels });
    this.broker = await startOneMachine(t);
    this.simulator = await startSimulator(t, panels, { bootMs: 0 });
    const filter = ['result', 'answer', 'panel/+/availability'].map(topic);
    this.listener = await listen(t, this.broker.url, { filter });
    this.listener.client.on('message', (name) => {
      const { json } = this.listener.latest.get(name);
      this.#waiting.get(json?.id)?.(json);
    });
  }

  /** Starts an agent whose settings are the defaults, but for `config`. */
  async startAgent(config = {}, inventory = this.simulator.inventory) {
    this.site = await Site.prepare(this.t, { name: site, url: this.broker.url, inventory });
    for (const section of ['poll', 'timeouts']) delete this.site.config[section];
    this.site.configure({ ...this.simulator.config, ...config });
    return this.site.startAgent();
  }

  allOnline() {
    const online = ({ id }) =>
      this.listener.latest.get(topic(`panel/${id}/availability`))?.text === 'online';
    return until('every panel to be online', () => this.panels.every(online), 180_000);
  }

  /** Publishes a message, and returns its replies and the milliseconds until the last of them. */
  #converse(name, message) {
    const id = randomUUID();
    const replies = [];
    return new Promise((resolve, reject) => {
      const patience = setTimeout(() => reject(new Error(`a ${name} got no reply`)), 120_000);
      const began = performance.now();
      this.#waiting.set(id, (reply) => {
        if (replies.push(reply) < (reply.total ?? 1)) return;
        resolve({ replies, ms: performance.now() - began });
        clearTimeout(patience);
        this.#waiting.delete(id);
      });
      this.listener.publish(topic(name), { id, ...message }).catch(reject);
    });
  }

  /** The milliseconds from publishing a set to its last result. Each must be verified. */
  async timeSet(target, set) {
    const { replies, ms } = await this.#converse('command', { target, set });
    const failed = replies.find(({ outcome, verified }) => outcome !== 'OK' || !verified);
    assert.equal(JSON.stringify(failed), undefined);
    assert.equal(replies.length, target.panels?.length ?? this.panels.length);
    return ms;
  }

  /** Stores or deletes a schedule or policy. */
  async edit(command) {
    const [result] = (await this.#converse('command', command)).replies;
    assert.equal(result.outcome, 'OK', result.detail);
  }

  async ask(query) {
    const [answer] = (await this.#converse('query', query)).replies;
    assert.equal(answer.error, undefined);
    return answer;
  }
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

export function withRig(panels, work) {
  return withCleanUp(async (t) => {
    const rig = new Rig();
    await rig.start(t, panels);
    return work(rig);
  });
}
