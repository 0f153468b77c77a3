// Makes one edit after another, as an operator does who waits for each to be answered.
import { setTimeout as sleep } from 'node:timers/promises';
import { atEnd, until } from '../support/program.mjs';
import { Random } from './random.mjs';

export class Editor {
  #results = new Map();
  #commands = 0;
  #stopped = false;

  constructor(site, seed, name) {
    Object.assign(this, { site, name, random: new Random(seed, name) });
    site.listener.client.on('message', (topic, payload) => {
      const result = topic === site.topic('result') && JSON.parse(payload);
      if (result?.id?.startsWith(name)) this.#results.set(result.id, result);
    });
  }

  /** Calls `edit` again and again until `stop`, which throws what went wrong in one. */
  start(edit) {
    const run = async () => {
      while (!this.#stopped) {
        await edit();
        await sleep(this.random.between(500, 4000));
      }
    };
    this.failure = run().catch((error) => error);
    atEnd(this.site.t, () => (this.#stopped = true));
  }

  async stop() {
    this.#stopped = true;
    const error = await this.failure;
    if (error) throw error;
  }

  /** Sends a command, again with the same id while nothing is heard, and returns its result. */
  send(command) {
    const id = `${this.name}-${++this.#commands}`;
    const { client } = this.site.listener;
    let sentAt = 0;
    const result = () => {
      if (!this.#results.has(id) && client.connected && Date.now() > sentAt + 2000) {
        sentAt = Date.now();
        const payload = JSON.stringify({ ...command, id });
        client.publish(this.site.topic('command'), payload, { qos: 1 }, () => {});
      }
      return this.#results.get(id);
    };
    return until(`the result of ${id}`, result, 120_000);
  }
}
