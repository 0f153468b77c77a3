// The moments that the mixed test meets only by chance.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { select } from '../support/database.mjs';
import { until } from '../support/program.mjs';
import { Rig } from './rig.mjs';

const panels = ['a', 'b', 'c'].map((id) => ({ id, profile: 'iiyama-classic' }));

function send({ site }, id, panel, set, more) {
  const command = { id, target: { panels: [panel] }, set, ...more };
  return site.listener.publish(site.topic('command'), command);
}

test('no byte is sent until the command is on disk', async (t) => {
  const rig = await Rig.start(t, panels);
  const { site, simulator } = rig;
  // A machine too busy to end the stall in time makes the agent go on unlogged, so try again.
  const volume = await until('a logged command', async function attempt() {
    const value = (await simulator.sets('a', 'volume')).length + 1;
    const end = rig.disk.stick();
    await send(rig, `c-${value}`, 'a', { volume: value });
    await sleep(300);
    const endedAt = Date.now();
    end();
    const [{ not_logged }] = await site.results(`c-${value}`);
    return !not_logged && { value, endedAt };
  });
  const { sets } = await simulator.inspect('a');
  assert.ok(Date.parse(sets.find(({ value }) => value === volume.value).at) >= volume.endedAt);
});

test('after SIGKILL a command is finished only if it is safe to repeat and fresh', async (t) => {
  const rig = await Rig.start(t, panels, { config: { timeouts: { reply: '10s', boot: '15s' } } });
  const { site, simulator } = rig;
  await simulator.fault('a', { silent: true });
  await simulator.fault('b', { drop_acks: true });
  await simulator.fault('c', { silent: true });
  const expiry = Date.now() + 5000;
  await send(rig, 'safe', 'a', { volume: 33 });
  await send(rig, 'unsafe', 'b', { key: 'menu' });
  await send(rig, 'stale', 'c', { volume: 33 }, { expires_at: new Date(expiry) });
  await simulator.sees('b', ({ sets }) => sets.length === 1);
  const open = () => select(site.database, 'SELECT id FROM commands WHERE NOT closed');
  await until('three open commands', async () => (await open()).length === 3);

  await rig.killAgent();
  await site.status('offline');
  await send(rig, 'unheard', 'a', { power: 'off' });
  await simulator.fault(null, { silent: false, drop_acks: false });
  await until('the expiry', () => Date.now() > expiry);
  rig.startAgent();

  const outcome = async (id) => (await site.results(id))[0].outcome;
  assert.equal(await outcome('safe'), 'OK');
  assert.equal(await outcome('unsafe'), 'INTERRUPTED');
  assert.equal(await outcome('stale'), 'INTERRUPTED');
  const again = await site.set('b', { key: 'menu' }, { id: 'unsafe' });
  assert.deepEqual([again.outcome, again.repeated], ['INTERRUPTED', true]);
  assert.deepEqual(await simulator.sets('b', 'key'), ['menu']);
  assert.deepEqual(await simulator.sets('c', 'volume'), []);
  assert.deepEqual(await simulator.sets('a', 'power'), []);
});

test('a result that never reached the broker is sent after a restart', async (t) => {
  const rig = await Rig.start(t, panels);
  const { site, simulator, proxy } = rig;
  await simulator.fault('a', { late_ms: 700 });
  await send(rig, 'cut-off', 'a', { key: 'menu' });
  await simulator.sees('a', ({ sets }) => sets.length === 1);
  proxy.cut();
  await until(
    'a result',
    async () => (await select(site.database, 'SELECT 1 FROM results')).length,
  );
  await rig.killAgent();
  proxy.mend();
  rig.startAgent();
  assert.equal((await site.results('cut-off'))[0].outcome, 'OK');
  assert.deepEqual(await simulator.sets('a', 'key'), ['menu']);
});

// MQTT 3.1.1 hides the retain flag of a live message, so an outage must not pass for an old broker.
test('a retained command is refused whenever the connection comes back', async (t) => {
  const rig = await Rig.start(t, panels);
  const { site, simulator, proxy } = rig;
  const statuses = () => site.listener.messages.filter(({ topic }) => topic.endsWith('/status'));
  for (let refusals = 1; refusals <= 5; ++refusals) {
    const before = statuses().length;
    proxy.cut(refusals);
    await until('the will', () =>
      statuses()
        .slice(before)
        .some(({ text }) => text === 'offline'),
    );
    await site.status('online');
    const command = { id: `r-${refusals}`, target: { all: true }, set: { key: 'menu' } };
    await site.listener.publish(site.topic('command'), command, { retain: true });
    const [{ outcome, detail }] = await site.results(command.id);
    assert.equal(outcome, 'INVALID', `after ${refusals} refusals:\n${site.agent.stderr}`);
    assert.match(detail, /retained/);
  }
  assert.deepEqual(await simulator.sets('a', 'key'), []);
});
