// The brokers that users bring, each private and on loopback, with the interface of a `Broker`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort, start, temporaryFolder } from './program.mjs';

async function startServer(t, command, argumentsFor, ready) {
  const port = await freePort();
  const broker = {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    async start() {
      broker.program = start(t, command, await argumentsFor(port));
      await broker.program.prints(ready);
      return broker;
    },
    stop: (signal) => broker.program.stop(signal),
  };
  return broker.start();
}

export function startAedes(t) {
  const server = fileURLToPath(new URL('aedes-server.mjs', import.meta.url));
  return startServer(t, process.execPath, (port) => [server, port], /ready/);
}

/** One node, which starts empty each time. */
export function startNats(t) {
  const configure = async (port) => {
    const folder = temporaryFolder(t);
    const config = join(folder, 'nats.conf');
    const lines = [
      'server_name: test',
      `listen: "127.0.0.1:${await freePort()}"`,
      `jetstream { store_dir: "${folder}" }`,
      `mqtt { listen: "127.0.0.1:${port}" }`,
    ];
    writeFileSync(config, lines.join('\n'));
    return ['-c', config];
  };
  return startServer(t, 'nats-server', configure, /Server is ready/);
}
