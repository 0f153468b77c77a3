// Stands between a program and its broker on loopback. It can cut, stall or end the connection, and
// have the broker refuse messages. It notes what the program publishes, which a subscriber would
// miss while the broker restarts.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import packets from 'mqtt-packet';
import { atEnd } from '../support/program.mjs';

const serverShuttingDown = 0x8b;

/** Gives a function that takes a stream in any pieces, and calls `take` with each whole packet. */
function packetSplitter(take) {
  let rest = Buffer.alloc(0);
  return (bytes) => {
    rest = Buffer.concat([rest, bytes]);
    for (;;) {
      let [length, at] = [0, 0];
      do {
        if (++at >= rest.length) return;
        length += (rest[at] & 0x7f) * 128 ** (at - 1);
      } while (rest[at] & 0x80);
      const size = at + 1 + length;
      if (size > rest.length) return;
      take(rest.subarray(0, size));
      rest = rest.subarray(size);
    }
  };
}

export class Proxy {
  /** What was passed on to the broker from `result` and `event`, with the time as `heardAt`. */
  published = { result: [], event: [] };
  /** The `seq` of each event that was sent, whether or not it was refused. */
  eventsSent = [];
  /** The topic of each message that the broker was made to refuse. */
  refused = [];
  /** How often the broker has answered a CONNECT. */
  connects = 0;

  // The program's end of each MQTT 5 session.
  #sessions = new Set();
  #refusedTopics;
  #sockets = new Set();
  #stalled = false;
  #refusals = 0;

  static async start(t, port) {
    const proxy = new Proxy();
    const server = createServer((client) => proxy.#join(client, port)).listen(0, '127.0.0.1');
    await once(server, 'listening');
    proxy.url = `mqtt://127.0.0.1:${server.address().port}`;
    atEnd(t, () => {
      proxy.cut();
      server.close();
    });
    return proxy;
  }

  #join(client, port) {
    if (this.#refusals-- > 0) return client.destroy();
    const broker = connect(port, '127.0.0.1');
    let [packet, isVersion5] = [];
    const parser = packets.parser().on('packet', (parsed) => (packet = parsed));
    this.#forward(client, broker, (bytes) => {
      parser.parse(bytes);
      isVersion5 ??= packet.protocolVersion === 5;
      if (packet.cmd === 'publish') this.#publish(packet, bytes, isVersion5);
    });
    this.#forward(broker, client, (bytes) => {
      if (bytes[0] !== 0x20) return;
      ++this.connects;
      if (isVersion5) this.#sessions.add(client);
    });
    client.on('close', () => this.#sessions.delete(client));
  }

  #forward(from, to, look) {
    this.#sockets.add(from.setNoDelay());
    const pass = (bytes) => {
      look(bytes);
      if (to.writable) to.write(bytes);
    };
    from.on('data', packetSplitter(pass));
    from.on('error', () => {}); // Broken connections are the point.
    from.on('close', () => {
      this.#sockets.delete(from);
      to.end();
    });
    if (this.#stalled) from.pause();
  }

  #publish({ topic, qos, payload }, bytes, isVersion5) {
    const kind = topic.match(/^panelfleet\/[^/]+\/(result|event)$/)?.[1];
    const message = kind && { ...JSON.parse(payload), heardAt: Date.now() };
    if (kind === 'event') this.eventsSent.push(Number(message.seq));
    // Only a PUBACK of MQTT 5 can tell of a refusal.
    if (isVersion5 && qos === 1 && this.#refusedTopics?.test(topic)) {
      bytes.write('$SYS', bytes.indexOf(topic));
      this.refused.push(topic);
    } else if (kind) {
      this.published[kind].push(message);
    }
  }

  /** Moves what is published on these topics under `$SYS`, where the broker itself refuses it. */
  refuse(topics) {
    this.#refusedTopics = topics;
  }

  /** Sends the DISCONNECT of a broker that shuts down, and closes the connection after it. */
  disconnect() {
    const packet = { cmd: 'disconnect', reasonCode: serverShuttingDown };
    const bytes = packets.generate(packet, { protocolVersion: 5 });
    for (const client of this.#sessions) client.end(bytes);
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
    this.#refusedTopics = undefined;
    for (const socket of this.#sockets) socket.resume();
  }
}
