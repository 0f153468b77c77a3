// What an agent does on the wire: encodings, bad messages, retained commands and the sweep.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen, startBroker } from '../support/broker.mjs';
import { atEnd, until } from '../support/program.mjs';
import { protoc } from '../support/protoc.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

const panels = [
  { id: 'a', profile: 'iiyama-classic', tags: ['lobby'] },
  { id: 'b', profile: 'benq-st' },
];

async function prepare(t) {
  const broker = await startBroker(t);
  const simulator = await startSimulator(t, panels);
  const { inventory, config } = simulator;
  const site = await Site.prepare(t, { url: broker.url, inventory, config });
  await site.connect({ filter: '#', protocolVersion: 5 });
  return { broker, simulator, site, listener: site.listener };
}

async function launch(site) {
  site.startAgent();
  await site.status('online');
  await site.state('a');
}

/** Publishes a payload, and returns the next result. */
async function resultOf(site, topic, payload, options) {
  const results = () => site.listener.all(site.topic('result'));
  const before = results().length;
  await site.listener.publish(topic, payload, options);
  return until(`a result for ${topic}`, () => results()[before]);
}

test('messages travel in both encodings, and `online` follows what is retained', async (t) => {
  const { site, listener } = await prepare(t);
  await launch(site);
  const topics = listener.messages.map(({ topic }) => topic);
  const early = topics.slice(0, topics.indexOf(site.topic('status')));
  for (const rest of ['health', 'profile/benq-st', 'panel/b/info']) {
    assert.ok(early.includes(`panelfleet/hq/${rest}`), rest);
    assert.ok(early.includes(`panelfleet-pb/hq/${rest}`), rest);
  }

  const command = 'id:"bin" target{panels:"a"} set{key:"volume" value{number_value:31}}';
  const binary = protoc('encode', 'Command', 'command', command);
  const result = await resultOf(site, 'panelfleet-pb/hq/command', binary);
  assert.deepEqual([result.id, result.outcome, result.values], ['bin', 'OK', { volume: 31 }]);
  const twin = await until('its twin', () => listener.latest.get('panelfleet-pb/hq/result'));
  const text = protoc('decode', 'Result', 'command', twin.payload).toString();
  assert.match(text, /site: "hq"\nid: "bin"\npanel: "a"\noutcome: OK/);
});

test('every shorthand works, and a bad payload gets one INVALID result', async (t) => {
  const { site, simulator, listener } = await prepare(t);
  await launch(site);
  const shorthands = [
    ['hq/panel/a/set', { volume: 1 }],
    ['hq/panel/a/set/volume', '2'],
    ['hq/tag/lobby/set', { volume: 3 }],
    ['hq/tag/lobby/set/volume', ' 4\n'],
    ['all/tag/lobby/set', { volume: 5 }],
    ['all/tag/lobby/set/volume', '6'],
    ['all/command', { target: { panels: ['a'] }, set: { volume: 7 } }],
  ];
  for (const [topic, payload] of shorthands) {
    assert.equal((await resultOf(site, `panelfleet/${topic}`, payload)).outcome, 'OK', topic);
  }

  const bad = [
    ['panelfleet/hq/command', '{"id":"cut","set":{', /JSON/, 'cut'],
    ['panelfleet/hq/command', { id: 'typo', traget: {} }, /traget/, 'typo'],
    ['panelfleet/hq/command', { id: 'big', user: 'x'.repeat(300_000) }, /256 KiB/, 'big'],
    ['panelfleet/hq/command', '['.repeat(100_000), /32 levels/],
    ['panelfleet/hq/command', '', /empty/],
    ['panelfleet-pb/hq/command', Buffer.from([0xff, 0xff, 0xff]), /binary protobuf/],
    ['panelfleet/hq/panel/a/set', 'ON', /set\/<setting>/],
    ['panelfleet/hq/panel/a/set/volume', Buffer.from([0xc3]), /UTF-8/],
  ];
  for (const [topic, payload, detail, id] of bad) {
    const result = await resultOf(site, topic, payload);
    assert.deepEqual([result.site, result.outcome, result.total], ['hq', 'INVALID', 1]);
    assert.match(result.detail, detail);
    assert.match(result.id, id ? new RegExp(`^${id}$`) : /^\w+$/);
  }
  assert.match((await site.query({ evnets: {} })).error, /evnets/);
  assert.equal(listener.all(site.topic('result')).length, shorthands.length + bad.length);
  assert.deepEqual(await simulator.sets('a', 'volume'), [1, 2, 3, 4, 5, 6, 7]);
});

test('a retained command never runs, stored or live', async (t) => {
  const { site, simulator, listener } = await prepare(t);
  await listener.publish(site.topic('panel/a/set/volume'), '11', {
    retain: true,
  });
  await launch(site);
  await site.agent.prints(/ignoring the retained command on .*panel\/a\/set\/volume/);

  const command = { id: 'kept', target: { all: true }, set: { volume: 12 } };
  const result = await resultOf(site, site.topic('command'), command, {
    retain: true,
  });
  assert.deepEqual([result.id, result.outcome], ['kept', 'INVALID']);
  assert.match(result.detail, /retained/);

  await listener.publish(site.topic('command'), '', { retain: true });
  await site.set('a', { volume: 13 });
  assert.deepEqual(await simulator.sets('a', 'volume'), [13]);
  assert.equal(listener.all(site.topic('result')).length, 2);
});

test('a command that waited in the socket of a frozen agent never runs', async (t) => {
  const { site, simulator, listener } = await prepare(t);
  await launch(site);
  site.agent.child.kill('SIGSTOP');
  atEnd(t, () => site.agent.child.kill('SIGCONT'));
  await listener.publish(site.topic('panel/a/set/volume'), '11');
  await sleep(21_000); // The length of the pause is what is tested.
  await site.status('offline');
  site.agent.child.kill('SIGCONT');
  await site.status('online');
  await site.set('a', { volume: 13 });
  assert.deepEqual(await simulator.sets('a', 'volume'), [13]);
});

test('what went while the agent was down is cleared, and nothing else', async (t) => {
  const { broker, site, simulator, listener } = await prepare(t);
  await launch(site);
  await site.agent.stop();
  for (const topic of ['panelfleet/hq/schedule/gone', 'panelfleet/other/panel/b/state']) {
    await listener.publish(topic, {}, { retain: true });
  }
  writeFileSync(site.inventoryFile, simulator.inventory.replace(/^b,.*$/m, ''));
  site.configure({ mqtt: { encodings: ['json'] } });

  const stale = /^panelfleet-pb\/|hq\/panel\/b\/|schedule\/gone/;
  const left = () =>
    [...listener.latest.values()].filter(
      ({ topic, text }) => text && stale.test(topic) && !topic.endsWith('/event'),
    );
  for (const topic of ['hq/panel/b/info', 'hq/schedule/gone'])
    await listener.sees(`panelfleet/${topic}`, Boolean);
  assert.ok(left().some(({ topic }) => topic === 'panelfleet-pb/hq/panel/a/info'));
  site.startAgent();
  await until(
    () => `the sweep of ${left().map(({ topic }) => topic)}`,
    () => left().length === 0,
  );
  const late = await listen(t, broker.url, { filter: '#' });
  await late.sees('panelfleet/other/panel/b/state');
  await late.sees(site.topic('panel/a/info'));
  await late.sees(site.topic('panel/a/state'));
  await late.sees(site.topic('panel/a/availability'));
  await late.sees(site.topic('profile/iiyama-classic'));
});

test('a flood of bad messages is all answered, and commands go on', async (t) => {
  const { site, listener } = await prepare(t);
  await launch(site);
  const junk = 'x'.repeat(10_000);
  for (let i = 0; i < 3000; i++) listener.client.publish(site.topic('command'), junk);
  assert.equal((await site.set('a', { volume: 9 })).outcome, 'OK');
  assert.equal(listener.all(site.topic('result')).length, 3001);
});
