// Stands between clients and a broker, to do to MQTT packets what a network or another broker would.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import packets from 'mqtt-packet';
import { atEnd } from './program.mjs';

const mqtt5 = { protocolVersion: 5 };

/** `connack` has properties that replace the broker's. Its clients must speak MQTT 5. */
export async function startMqttRelay(t, broker, { connack = {} } = {}) {
  /** Each is `{ clientId, near, far, packetTimes, cut }`. */
  const connections = [];
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: broker.port, host: '127.0.0.1', noDelay: true });
    const connection = { near, far, packetTimes: [], cut: false };
    connections.push(connection);
    const fromClient = packets.parser(mqtt5).on('packet', ({ clientId }) => {
      connection.clientId ??= clientId;
      connection.packetTimes.push(performance.now());
    });
    const fromBroker = packets.parser(mqtt5).on('packet', (packet) => {
      if (packet.cmd === 'connack') packet.properties = { ...packet.properties, ...connack };
      if (near.writable) near.write(packets.generate(packet, mqtt5));
    });
    near.on('data', (bytes) => {
      fromClient.parse(bytes);
      if (!connection.cut) far.write(bytes);
    });
    far.on('data', (bytes) => fromBroker.parse(bytes));
    near.on('error', () => {}).on('close', () => connection.cut || far.destroy());
    far.on('error', () => {}).on('close', () => near.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(t, () => {
    for (const { near, far } of connections) for (const socket of [near, far]) socket.destroy();
    server.close();
  });
  return {
    url: `mqtt://127.0.0.1:${server.address().port}`,
    connections,
    /** Ends each connection as a broker does, with a DISCONNECT. */
    disconnectAll(reasonCode) {
      const goodbye = packets.generate({ cmd: 'disconnect', reasonCode }, mqtt5);
      for (const { near } of connections) if (near.writable) near.end(goodbye);
    },
    /** As a power cut does: the broker hears no more of them, not even their end. */
    cutAll() {
      for (const connection of connections) connection.cut = true;
    },
  };
}
