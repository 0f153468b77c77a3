// Sends commands all the time, and can tell afterwards which of them a panel was obeying: a panel
// is not sent the same value again until long after the last command with it has expired.
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from './random.mjs';

const keys = ['up', 'down', 'left', 'right', 'ok', 'menu'];
const volumes = Array.from({ length: 100 }, (_, index) => index + 1);
const reuseAfter = 20_000;

export class Workload {
  /** `{ command, name, value, panels, sentAt, expiresAt, retained }` of each, in order. */
  sent = [];

  #stopped = false;

  constructor(site, panels, seed) {
    Object.assign(this, { site, panels, random: new Random(seed, 'commands') });
    this.done = this.#run();
  }

  stop() {
    this.#stopped = true;
    return this.done;
  }

  /** The latest command up to `time` that asked a panel for this value. */
  latest(panel, name, value, time) {
    const asks = (sent) => sent.name === name && sent.value === value;
    return this.sent.findLast((s) => asks(s) && s.sentAt <= time && s.panels.includes(panel));
  }

  async #run() {
    for (let number = 0; !this.#stopped; ++number) {
      const kind = this.random.pick(['key', 'key', 'volume', 'volume', 'again', 'odd']);
      if (kind === 'again') this.#sendAgain();
      else this.#send(`c-${number}`, kind);
      await sleep(this.random.between(20, 200));
    }
  }

  // An odd command is retained, or has expired before it is sent.
  #send(id, kind) {
    const { random } = this;
    const panels = random.shuffled(this.panels).slice(0, random.pick([1, 1, 1, 3]));
    const name = kind === 'key' ? 'key' : 'volume';
    const retained = kind === 'odd' && random.pick([true, false]);
    const lifetime = kind === 'odd' && !retained ? -5000 : random.between(1000, 10_000);
    const sentAt = Date.now();
    const isFree = (value) =>
      panels.every((p) => !(this.latest(p, name, value, sentAt)?.sentAt > sentAt - reuseAfter));
    const value = random.shuffled(name === 'key' ? keys : volumes).find(isFree);
    if (value === undefined) return;

    const expiresAt = sentAt + lifetime;
    const expires_at = new Date(expiresAt).toISOString();
    const command = { id, target: { panels }, set: { [name]: value }, expires_at };
    this.sent.push({ command, name, value, panels, sentAt, expiresAt, retained });
    this.#publish(command, retained);
  }

  // As a client does that has heard nothing.
  #sendAgain() {
    const sent = this.sent.at(-this.random.between(1, 40));
    if (sent && !sent.retained) this.#publish(sent.command, false);
  }

  #publish(command, retain) {
    if (!this.site.listener.client.connected) return;
    const topic = this.site.topic('command');
    this.site.listener.client.publish(topic, JSON.stringify(command), { qos: 1, retain }, () => {});
  }
}
