// The fixtures of each release, and a site that runs on copies of them.
import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startBroker } from '../support/broker.mjs';
import { Console } from '../support/console.mjs';
import { freePort, jsonLines, root, temporaryFolder } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

const fixtures = join(root, 'tests/release/fixtures');

export const releases = readdirSync(fixtures);
export const fixture = (release, name) => join(fixtures, release, name);
export const readText = (release, name) => readFileSync(fixture(release, name), 'utf8');
export const readLines = (release, name) => jsonLines(readText(release, name));

/** The text with each key of `addresses` replaced by its value. */
function withAddresses(text, addresses) {
  return Object.entries(addresses).reduce((result, [written, actual]) => {
    assert.ok(result.includes(written), `${written} is not in:\n${text}`);
    return result.replace(written, () => actual);
  }, text);
}

/**
 * Starts a broker and the inventory's panels, and copies the release's config and inventory with
 * their addresses. `copies` names further fixtures to copy, and `set` gives values by panel. The
 * agent and the console are not started.
 */
export async function prepareSite(t, release, { copies = [], set = {} } = {}) {
  const broker = await startBroker(t);
  const simulator = await startSimulator(t, [
    { id: 'lobby', profile: 'iiyama-classic', set: set.lobby },
    { id: 'silent', profile: 'benq-st', faults: { silent: true } },
    { id: 'wall', profile: 'iiyama-classic', set: set.wall },
  ]);
  const folder = temporaryFolder(t);
  const configFile = join(folder, 'panelfleet.yaml');
  const inventoryFile = join(folder, 'panels.csv');
  const port = await freePort();

  const config = withAddresses(readText(release, 'panelfleet.yaml'), {
    '"127.0.0.1:9"': simulator.config.wake_on_lan.address,
    'mqtt://127.0.0.1:1883': broker.url,
    '127.0.0.1:8080': `127.0.0.1:${port}`,
  });
  const inventory = withAddresses(readText(release, 'panels.csv'), {
    '192.0.2.1': simulator.address('lobby'),
    '192.0.2.2': simulator.address('silent'),
    '192.0.2.3': simulator.address('wall'),
  });
  // Mail, webhooks and a panel's own Wake-on-LAN go to a port that nobody has.
  const unused = `127.0.0.1:${await freePort()}`;
  writeFileSync(configFile, config.replaceAll('127.0.0.1:9000', unused));
  writeFileSync(inventoryFile, inventory.replaceAll('127.0.0.1:9000', unused));
  writeFileSync(join(folder, 'password'), 'the test broker takes any');
  for (const name of copies) copyFileSync(fixture(release, name), join(folder, name));

  const shared = { t, folder, configFile };
  const database = join(folder, 'site.db');
  const site = Object.assign(new Site(), shared, { name: 'hq', url: broker.url });
  Object.assign(site, { inventoryFile, database });
  const web = Object.assign(new Console(), shared, { port, url: `http://127.0.0.1:${port}/` });
  await site.connect();
  return { broker, simulator, site, web };
}

/** What `actual` has of the fields in `expected`, since a newer release may say more. */
export function sameFields(actual, expected) {
  if (Array.isArray(actual) && Array.isArray(expected)) {
    return actual.map((item, index) => sameFields(item, expected[index]));
  }
  if (typeof actual !== 'object' || typeof expected !== 'object') return actual;
  const fields = Object.entries(expected);
  return Object.fromEntries(fields.map(([key, value]) => [key, sameFields(actual[key], value)]));
}

/** Checks that a running agent answers the release's queries as the release's agent did. */
export async function assertSameHistory(site, release) {
  const answers = readLines(release, 'answers.jsonl');
  for (const [index, { id, ...question }] of readLines(release, 'queries.jsonl').entries()) {
    const answer = { ...(await site.query(question)), id };
    assert.deepEqual(sameFields(answer, answers[index]), answers[index]);
  }
}
