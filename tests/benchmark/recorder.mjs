// The measuring client. While messages flow it only notes when their bytes came, and it decodes them
// once the broker is quiet. So it takes next to no CPU from what it measures.
import { once } from 'node:events';
import { connect } from 'node:net';
import packets from 'mqtt-packet';
import { atEnd, until } from '../support/program.mjs';

const quietMs = 100;

export class Recorder {
  #socket;
  #parser = packets.parser();
  #chunks = [];
  #messages = [];
  #subscribed = false;

  static async start(t, port, filter) {
    const recorder = new Recorder();
    await recorder.#subscribe(t, port, filter);
    return recorder;
  }

  async #subscribe(t, port, filter) {
    this.#socket = connect({ host: '127.0.0.1', port, noDelay: true });
    atEnd(t, () => this.#socket.destroy());
    await once(this.#socket, 'connect');
    this.#socket.on('data', (bytes) => this.#chunks.push({ bytes, at: performance.now() }));
    this.#socket.on('error', () => {}); // The broker may be ended first.
    this.#send({ cmd: 'connect', clientId: 'recorder', keepalive: 0 });
    this.#send({ cmd: 'subscribe', messageId: 1, subscriptions: [{ topic: filter, qos: 0 }] });
    await this.collect('a subscription', () => this.#subscribed);
  }

  #send(packet) {
    this.#socket.write(packets.generate(packet));
  }

  /** Returns the time at which it was sent. */
  publish(topic, json) {
    const sentAt = performance.now();
    this.#send({ cmd: 'publish', topic, payload: JSON.stringify(json), qos: 1, messageId: 2 });
    return sentAt;
  }

  /**
   * Waits until the messages since the last call, each `{ topic, text, at }`, pass `complete`, and
   * returns them. `beforeDecoding` is called each time that the broker is quiet.
   */
  async collect(what, complete = () => true, beforeDecoding = () => {}) {
    const done = () => {
      if (performance.now() - this.#chunks.at(-1)?.at < quietMs) return false;
      beforeDecoding();
      return complete(this.#decode());
    };
    await until(what, done, 180_000);
    return this.#messages.splice(0);
  }

  #decode() {
    for (const { bytes, at } of this.#chunks.splice(0)) {
      this.#parser.removeAllListeners('packet').on('packet', ({ cmd, topic, payload }) => {
        if (cmd === 'suback') this.#subscribed = true;
        if (cmd === 'publish') this.#messages.push({ topic, text: payload.toString(), at });
      });
      this.#parser.parse(bytes);
    }
    return this.#messages;
  }
}
