// Puts a broker at a distance: everything is delayed, the TCP handshake too. Bandwidth is not limited.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { atEnd } from '../support/program.mjs';

function forward(from, to, delayMs) {
  from.on('data', (bytes) => setTimeout(() => to.write(bytes), delayMs));
  from.on('close', () => setTimeout(() => to.end(), delayMs));
  from.on('error', () => {}); // Either side may be ended first.
}

/** Returns a URL that reaches `port` with `roundTripMs` more. */
export async function startRelay(t, port, roundTripMs) {
  const server = createServer({ noDelay: true, pauseOnConnect: true }, (client) => {
    const broker = connect({ host: '127.0.0.1', port, noDelay: true });
    forward(client, broker, roundTripMs / 2);
    forward(broker, client, roundTripMs / 2);
    setTimeout(() => client.resume(), roundTripMs);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEnd(t, () => server.close());
  return `mqtt://127.0.0.1:${server.address().port}`;
}
