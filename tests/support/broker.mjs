// A private Mosquitto on loopback, and a client that remembers all it hears.
import { setDefaultResultOrder } from 'node:dns';
import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import mqtt from 'mqtt';
import { atEnd, freePort, start, temporaryFolder, until } from './program.mjs';

// Test brokers listen on IPv4, and Node.js 18 tries only the first address of `localhost`.
setDefaultResultOrder('ipv4first');

export class Broker {
  flags = [];

  /** Prepares a broker without starting it. `settings` are further lines of its config. */
  static async prepare(t, { settings = [], persistence = false } = {}) {
    const broker = new Broker();
    broker.t = t;
    broker.folder = temporaryFolder(t);
    broker.port = await freePort();
    broker.url = `mqtt://127.0.0.1:${broker.port}`;
    broker.config = join(broker.folder, 'mosquitto.conf');
    const lines = [
      `user ${userInfo().username}`,
      `listener ${broker.port} 127.0.0.1`,
      'allow_anonymous true',
      'set_tcp_nodelay true',
      'max_queued_messages 100000',
      `persistence ${persistence}`,
      `persistence_location ${broker.folder}/`,
      ...settings,
    ];
    writeFileSync(broker.config, lines.join('\n') + '\n');
    return broker;
  }

  async start() {
    this.program = start(this.t, 'mosquitto', ['-c', this.config, ...this.flags]);
    await this.program.prints(/mosquitto version \S+ running/);
    return this;
  }

  stop(signal) {
    return this.program.stop(signal);
  }
}

export async function startBroker(t, options) {
  return (await Broker.prepare(t, options)).start();
}

function parse(payload) {
  try {
    return JSON.parse(payload);
  } catch {
    return undefined;
  }
}

export class Listener {
  /** Everything heard, in order, as `{ topic, payload, text, json, retained }`. */
  messages = [];
  /** The newest message of each topic. */
  latest = new Map();

  constructor(client) {
    this.client = client;
    client.on('error', () => {}); // It reconnects by itself when a test stops the broker.
    client.on('message', (topic, payload, { retain }) => {
      const text = payload.toString();
      const message = { topic, payload, text, json: parse(text), retained: retain };
      this.messages.push(message);
      this.latest.set(topic, message);
    });
  }

  /** The JSON of every message heard on `topic`. */
  all(topic) {
    return this.messages.filter((message) => message.topic === topic).map(({ json }) => json);
  }

  /** Waits until the newest message on `topic` passes `test`, and returns its JSON or its text. */
  async sees(topic, test = () => true, timeout) {
    const value = () => this.latest.get(topic)?.json ?? this.latest.get(topic)?.text;
    const what = () => `${test} on ${topic}, which has ${this.latest.get(topic)?.text}`;
    await until(what, () => this.latest.has(topic) && test(value()), timeout);
    return value();
  }

  /** Publishes text or bytes as they are, and anything else as JSON. */
  publish(topic, payload, options) {
    const raw = typeof payload === 'string' || Buffer.isBuffer(payload);
    return this.client.publishAsync(topic, raw ? payload : JSON.stringify(payload), {
      qos: 1,
      ...options,
    });
  }
}

/** Connects and subscribes to `filter`. The other options are those of the `mqtt` package. */
export async function listen(t, url, { filter = 'panelfleet/#', ...options } = {}) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 100, ...options }, false);
  atEnd(t, () => client.endAsync(true));
  client.stream.setNoDelay?.(true);
  const listener = new Listener(client);
  await client.subscribeAsync(filter, { qos: 1 });
  return listener;
}
