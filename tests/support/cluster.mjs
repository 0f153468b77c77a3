// The three-node NATS cluster of broker-config/nats, on loopback.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listen } from './broker.mjs';
import { Centre, shipped } from './central.mjs';
import { freePort, start, temporaryFolder, until } from './program.mjs';

async function startNode(t, { name, certificates, routePort, routePorts }) {
  const folder = temporaryFolder(t);
  const port = await freePort();
  const settings = readFileSync(shipped('nats/node.conf'), 'utf8')
    .replace('"node-1"', `"${name}"`)
    .replace('/var/lib/nats', folder)
    .replace('0.0.0.0:8883', `127.0.0.1:${port}`)
    .replace('0.0.0.0:6222', `127.0.0.1:${routePort}`)
    .replace(':4222', `:${await freePort()}`)
    .replace(/node-(\d)\.example\.com:6222/g, (_, n) => `127.0.0.1:${routePorts[n - 1]}`)
    .replaceAll('/etc/nats', certificates);
  writeFileSync(join(folder, 'node.conf'), settings);
  copyFileSync(shipped('nats/cluster.conf'), join(folder, 'cluster.conf'));
  const program = start(t, 'nats-server', ['-c', join(folder, 'cluster.conf')]);
  return { program, url: `mqtts://127.0.0.1:${port}` };
}

/** Returns once the cluster takes subscriptions. `mqtt` is a config's section, less the URLs. */
export async function startCluster(t) {
  const certificates = join((await Centre.prepare(t)).etc, 'panelfleet');
  const routePorts = [await freePort(), await freePort(), await freePort()];
  const nodes = [];
  for (const [i, routePort] of routePorts.entries()) {
    nodes.push(await startNode(t, { name: `node-${i + 1}`, certificates, routePort, routePorts }));
  }

  const mqtt = {
    ca_file: join(certificates, 'ca.crt'),
    username: 'panelfleet',
    password_file: join(certificates, 'nats-password'),
  };
  const password = 'change-this';
  writeFileSync(mqtt.password_file, password);
  const options = { ca: readFileSync(mqtt.ca_file), username: mqtt.username, password };

  // A node turns clients away while the cluster has no leader. docs/guides/several-sites.md says
  // why QoS is 0.
  const listenAt = (node, filter) =>
    until(
      () => `a connection to:\n${node.program.output}`,
      () =>
        listen(t, node.url, { ...options, filter: { [filter]: { qos: 0 } } }).catch(() => false),
      90_000,
    );
  await listenAt(nodes[0], 'unused');
  return { nodes, mqtt, listenAt };
}
