// A subscriber as the docs describe it: it listens to `event`, and fills a gap with `after_seq`.
import { randomUUID } from 'node:crypto';
import { listen } from '../support/broker.mjs';
import { atEnd } from '../support/program.mjs';

export class Follower {
  /** With no gaps, from `seq` 1. */
  events = [];
  /** How many of them came from an answer. */
  filledIn = 0;
  epochs = new Set();

  #highest = 0;

  static async start(t, site) {
    const follower = new Follower();
    const filter = [site.topic('event'), site.topic('answer')];
    const { client } = await listen(t, site.url, { filter });
    client.on('message', (topic, payload) => follower.#hear(JSON.parse(payload)));
    const asking = setInterval(() => {
      if (!client.connected || follower.events.length >= follower.#highest) return;
      const query = { id: randomUUID(), events: { after_seq: follower.events.length } };
      client.publish(site.topic('query'), JSON.stringify(query));
    }, 500);
    atEnd(t, () => clearInterval(asking));
    return follower;
  }

  #hear(message) {
    for (const event of message.seq ? [message] : (message.events ?? [])) {
      this.epochs.add(event.epoch);
      this.#highest = Math.max(this.#highest, event.seq);
      if (Number(event.seq) !== this.events.length + 1) continue;
      this.events.push(event);
      if (event !== message) ++this.filledIn;
    }
  }
}
