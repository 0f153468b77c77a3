// Stands between an agent and its broker on loopback. It can cut or stall the connection, and it
// notes what the agent publishes, which a subscriber would miss while the broker restarts.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import packets from 'mqtt-packet';
import { atEnd } from '../support/program.mjs';

export class Proxy {
  /** What was passed on to the broker from `result` and `event`, with the time as `heardAt`. */
  published = { result: [], event: [] };

  #sockets = new Set();
  #stalled = false;
  #refusals = 0;

  static async start(t, port) {
    const proxy = new Proxy();
    const server = createServer((agent) => proxy.#join(agent, port)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    proxy.url = `mqtt://127.0.0.1:${server.address().port}`;
    atEnd(t, () => {
      proxy.cut();
      server.close();
    });
    return proxy;
  }

  #join(agent, port) {
    if (this.#refusals-- > 0) return agent.destroy();
    const broker = connect(port, '127.0.0.1');
    const parser = packets.parser().on('packet', (packet) => this.#note(packet));
    agent.on('data', (bytes) => parser.parse(bytes));
    this.#forward(agent, broker);
    this.#forward(broker, agent);
  }

  #forward(from, to) {
    this.#sockets.add(from.setNoDelay());
    from.on('data', (bytes) => to.write(bytes));
    from.on('error', () => {}); // Broken connections are the point.
    from.on('close', () => {
      this.#sockets.delete(from);
      to.end();
    });
    if (this.#stalled) from.pause();
  }

  #note({ cmd, topic, payload }) {
    const kind = cmd === 'publish' && topic.match(/^panelfleet\/[^/]+\/(result|event)$/)?.[1];
    if (kind) this.published[kind].push({ ...JSON.parse(payload), heardAt: Date.now() });
  }

  /** Drops the connection and refuses new ones, or only the next few. */
  cut(refusals = Infinity) {
    this.#refusals = refusals;
    for (const socket of this.#sockets) socket.destroy();
  }

  /** Keeps the connection open and passes nothing on. */
  stall() {
    this.#stalled = true;
    for (const socket of this.#sockets) socket.pause();
  }

  mend() {
    this.#stalled = false;
    this.#refusals = 0;
    for (const socket of this.#sockets) socket.resume();
  }
}
