// A site whose inventory the console may change, and a page that shows it.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { startBroker } from '../support/broker.mjs';
import { seesMetric } from '../support/central.mjs';
import { startConsole } from '../support/console.mjs';
import { atEnd } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';
import { openPage } from './browser.mjs';

/** Starts a console, and waits until it hears the agent: before that, its dialogs refuse to open. */
export async function openConsole(t, url, options) {
  const web = await startConsole(t, url);
  await seesMetric(web, 'agent_up{site="hq"} 1');
  return openPage(t, web, options);
}

/** `sheet` makes the inventory's text from a function that gives a simulated panel's address. */
export async function startEditable(t, panels, sheet, { config, fileName, ...options } = {}) {
  const broker = await startBroker(t);
  const simulator = await startSimulator(t, panels);
  const at = (id) => simulator.address(id);
  const site = await startSite(t, {
    url: broker.url,
    inventory: sheet(at),
    fileName,
    config: { ...simulator.config, inventory_editable: true, ...config },
  });
  const page = await openConsole(t, broker.url, options);
  const file = () => readFileSync(site.inventoryFile, 'utf8');
  return { broker, simulator, at, site, page, file, dialog: page.getByRole('dialog') };
}

/** Something that is no panel. Returns its port. */
export async function serve(t, host, port, onConnection) {
  const server = createServer((socket) => onConnection(socket.on('error', () => {}).resume()));
  atEnd(t, () => server.close());
  await once(server.listen(port, host), 'listening');
  return server.address().port;
}
