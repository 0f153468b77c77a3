// A real Node-RED on loopback that has only its core nodes and reaches for nothing outside.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, root, start, temporaryFolder } from './program.mjs';

/** Panelfleet's flows, set up as a user would, with their debug nodes writing to the log. */
export function flowsFor(broker, text) {
  const flows = JSON.parse(text);
  for (const node of flows) {
    if (node.type === 'mqtt-broker') node.port = broker.port;
    if (node.type === 'debug') node.console = true;
    if (node.name === 'Switch it off') node.d = false;
  }
  return flows;
}

/** Starts Node-RED with `flows`, and returns once they are connected to their broker. */
export async function startNodeRed(t, flows) {
  const folder = temporaryFolder(t);
  const port = await freePort();
  const settings = {
    uiHost: '127.0.0.1',
    uiPort: port,
    flowFile: 'flows.json',
    credentialSecret: false,
    disableEditor: true,
    telemetry: { enabled: false, updateNotification: false },
    externalModules: { autoInstall: false, palette: { allowInstall: false } },
  };
  writeFileSync(join(folder, 'settings.js'), `module.exports = ${JSON.stringify(settings)};`);
  writeFileSync(join(folder, 'flows.json'), JSON.stringify(flows));

  const script = join(root, 'tests/node_modules/node-red/red.js');
  const program = start(t, process.execPath, [script, '--userDir', folder, '--no-telemetry']);
  await program.prints(/Connected to broker/, 90_000);

  /** Presses the button of an inject node. */
  async function press(id) {
    const response = await fetch(`http://127.0.0.1:${port}/inject/${id}`, { method: 'POST' });
    if (!response.ok) throw new Error(`cannot press ${id}: ${response.status}`);
  }
  return { program, press };
}
