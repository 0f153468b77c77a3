// The inventory changes under a running agent.
import assert from 'node:assert/strict';
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBroker } from '../support/broker.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

async function startWith(t, ...ids) {
  const { url } = await startBroker(t);
  const panels = ['a', 'b', 'c'].map((id) => ({ id, profile: 'iiyama-classic' }));
  const simulator = await startSimulator(t, panels);
  const csv = (listed, tags = '') =>
    'id,profile,address,tags\n' +
    listed.map((id) => `${id},iiyama-classic,${simulator.address(id)},${tags}\n`).join('');
  const site = await startSite(t, { url, inventory: csv(ids) });
  await Promise.all(ids.map((id) => site.state(id)));
  return { simulator, site, csv };
}

const cleared = (site, id) =>
  Promise.all(
    ['state', 'info', 'availability'].map((leaf) =>
      site.listener.sees(site.topic(`panel/${id}/${leaf}`), (payload) => payload === ''),
    ),
  );

test('a saved file adds, changes and removes panels without disturbing the rest', async (t) => {
  const { simulator, site, csv } = await startWith(t, 'a', 'b');
  writeFileSync(site.inventoryFile, csv(['a', 'c'], 'wall'));
  await site.state('c');
  await cleared(site, 'b');
  await site.listener.sees(site.topic('panel/a/info'), ({ tags }) => tags?.includes('wall'));

  const results = await site.command({ target: { tags: ['wall'] }, set: { volume: 3 } });
  assert.deepEqual(results.map(({ panel }) => panel).sort(), ['a', 'c']);
  assert.equal((await simulator.inspect('a')).connections, 1);

  const { events } = await site.query({ events: { panel: 'b', names: ['link'] } });
  assert.deepEqual(
    events.map(({ value, cause }) => [value, cause]),
    [
      ['ONLINE', 'panel'],
      [undefined, 'inventory'],
    ],
  );
});

test('a broken file keeps the old inventory and says why, until it is mended', async (t) => {
  const { site, csv } = await startWith(t, 'a');
  writeFileSync(site.inventoryFile, csv(['b']).replace('iiyama-classic', 'iiyama-clasic'));
  site.agent.child.kill('SIGHUP');
  const health = await site.listener.sees(site.topic('health'), (h) => h.inventory_fault);
  assert.match(health.inventory_fault, /iiyama-clasic/);
  await site.agent.prints(/keeping the old inventory/);
  assert.equal((await site.set('a', { volume: 3 })).outcome, 'OK');

  writeFileSync(site.inventoryFile, csv(['b']));
  await site.state('b');
  await site.listener.sees(site.topic('health'), (h) => !h.inventory_fault);
});

test('a file that is still being written is left until it is closed', async (t) => {
  const { simulator, site, csv } = await startWith(t, 'a', 'b');
  const file = openSync(site.inventoryFile, 'w');
  writeSync(file, csv(['a']));
  await sleep(3500); // Nothing is to happen, and an agent looks once a second.
  writeSync(file, csv(['a', 'b', 'c']).slice(csv(['a']).length));
  closeSync(file);
  await site.state('c');
  assert.equal((await simulator.inspect('b')).connections, 1);
});

test('a command for a panel that is removed is INTERRUPTED', async (t) => {
  const { simulator, site, csv } = await startWith(t, 'a', 'b');
  await simulator.fault('b', { silent: true });
  const command = { id: 'on', target: { panels: ['b'] }, set: { power: 'on' } };
  await site.listener.publish(site.topic('command'), command);
  // Commands are taken in order, so this one's result shows that the other is under way.
  await site.get('a', 'power');
  writeFileSync(site.inventoryFile, csv(['a']));
  assert.equal((await site.results('on'))[0].outcome, 'INTERRUPTED');
});

test('a panel that was removed while the agent was down has its topics cleared', async (t) => {
  const { site, csv } = await startWith(t, 'a', 'b');
  await site.agent.stop('SIGKILL');
  writeFileSync(site.inventoryFile, csv(['a']));
  site.startAgent();
  await cleared(site, 'b');
});
