// Today's program on the config, inventory, users file and database of each release.
// make-fixtures.mjs has the story that the database holds.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { jsonLines, panelfleet, run, until } from '../support/program.mjs';
import { openNow, store } from '../support/schedules.mjs';
import {
  assertSameHistory,
  fixture,
  prepareSite,
  readLines,
  releases,
  sameFields,
} from './releases.mjs';

const farOff = '2099-01-01T00:00:00Z';
const asTheStoryEnds = {
  lobby: { source: 'vga', volume: 33, power: 'off' },
  wall: { source: 'vga', volume: 10, brightness: 61, hue: 5 },
};

async function startOnFixtures(t, release) {
  const all = await prepareSite(t, release, { copies: ['site.db', 'users'], set: asTheStoryEnds });
  all.site.startAgent();
  await all.site.status('online');
  for (const panel of ['lobby', 'wall']) await all.site.state(panel);
  return all;
}

// The story's window is open for one hour of the day, and a test may run at any.
const openEverywhere = () => openNow({ name: 'open', priority: 1, enforce: true });

for (const release of releases) {
  test(`the files of ${release}`, async (t) => {
    const { site, simulator, web } = await startOnFixtures(t, release);

    await t.test('the config passes the check with no warning', async () => {
      const { status, stderr } = await run(panelfleet, ['check', site.configFile]);
      assert.deepEqual({ status, stderr }, { status: 0, stderr: '' });
    });

    await t.test('the inventory gives the same panels', async () => {
      const { stdout } = await run(panelfleet, ['check', '--json', fixture(release, 'panels.csv')]);
      const panels = readLines(release, 'panels.jsonl');
      assert.deepEqual(sameFields(jsonLines(stdout), panels), panels);
    });

    await t.test('the history is whole, and new events continue it', async () => {
      await assertSameHistory(site, release);
      const [{ epoch, events }] = readLines(release, 'answers.jsonl');
      await site.set('wall', { contrast: 12 });
      const event = await site.event(({ name, value }) => name === 'contrast' && value === 12);
      assert.equal(event.epoch, epoch);
      assert.ok(Number(event.seq) > Number(events.at(-1).seq));
    });

    await t.test('the command that was cut short gets its last result', async () => {
      const results = await site.results('unfinished');
      const outcomes = results.map(({ panel, outcome }) => `${panel} ${outcome}`).sort();
      // In a fixture that is only a minute old it has not expired, and is tried again.
      assert.match(outcomes.join(), /^silent (INTERRUPTED|UNREACHABLE),wall OK$/);
    });

    await t.test('the schedule governs its panels', async () => {
      const { windows, exceptions } = await site.listener.sees(
        site.topic('schedule/opening-hours'),
      );
      assert.deepEqual(windows[0].set, { source: 'vga' });
      assert.deepEqual(exceptions, [{ first: '2099-12-24', last: '2099-12-26' }]);
      const { next_switch } = await site.state('wall', (s) => s.schedule === 'opening-hours');
      assert.ok([windows[0].on_at, windows[0].off_at].includes(next_switch.at.slice(11, 19)));
    });

    await t.test('the hold keeps its panel dark until it is released', async () => {
      await store(site, openEverywhere());
      await site.state('lobby', ({ schedule }) => schedule === 'open');
      // The schedule has time to act on the lobby while it brings the wall back.
      await simulator.sees('wall', ({ values }) => values.power === 'ON');
      await simulator.change('wall', { power: 'off' });
      await simulator.sees('wall', ({ values }) => values.power === 'ON');
      const { hold } = await site.state('lobby');
      assert.deepEqual(hold, { power: 'OFF', until: farOff });
      assert.deepEqual(await simulator.sets('lobby', 'power'), []);

      await site.command({ target: { panels: ['lobby'] }, release: true });
      await simulator.sees('lobby', ({ values }) => values.power === 'ON');
    });

    await t.test('the users sign in, and keep their roles', async () => {
      await web.start();
      const command = { target: { panels: ['wall'] }, set: { contrast: 13 } };
      const send = async (user) => {
        const request = { json: { commands: { hq: command } }, headers: await web.signIn(user) };
        return (await web.request('/api/commands', request)).status;
      };
      const headers = await web.signIn('vic');
      const metrics = async () => (await web.request('/metrics', { headers })).body;
      await until('the site', async () => (await metrics()).includes('agent_up{site="hq"} 1'));
      assert.equal(await send('vic'), 403);
      assert.equal(await send('ada'), 200);
      await site.event(({ user }) => user === 'ada');
      const json = { user: 'ada', password: 'not the password' };
      assert.equal((await web.request('/api/session', { json })).status, 401);
    });
  });
}

for (const release of releases.filter((name) => name !== '0.1.0')) {
  test(`what format 2 adds, from ${release}`, async (t) => {
    const { site, simulator, web } = await startOnFixtures(t, release);
    await store(site, openEverywhere());

    await t.test('maintenance and silence last', async () => {
      const { maintenance } = await site.state('silent', (state) => state.maintenance);
      assert.deepEqual(maintenance, { note: 'New bracket' });
      const { silenced } = await site.state('wall', (state) => state.silenced);
      assert.deepEqual(silenced, { alerts: ['OVERHEAT'], until: farOff, note: 'In the sun' });
    });

    await t.test('a schedule keeps its title, narrowed target and yearly exception', async () => {
      const { title, target, exceptions } = await site.listener.sees(site.topic('schedule/spare'));
      assert.equal(title, 'Spare hours');
      assert.deepEqual(target, { tags: ['signage'], except_tags: ['ground-floor'] });
      assert.deepEqual(exceptions, [{ first: '2099-05-01', name: 'May Day', yearly: true }]);
    });

    await t.test('a held setting outranks its policy until it is released', async () => {
      const { wanted } = await site.state('wall', (state) => state.wanted?.settings?.brightness);
      assert.deepEqual(sameFields(wanted.settings.brightness, { value: 0, until: '' }), {
        value: 61,
        until: farOff,
      });
      assert.deepEqual(await simulator.sets('wall', 'brightness'), []);
      await site.command({ target: { panels: ['wall'] }, release: true });
      await simulator.sees('wall', ({ values }) => values.brightness === 40);
    });

    await t.test('the value from before a timed policy returns', async () => {
      assert.equal((await simulator.inspect('wall')).values.volume, 10);
      await site.command({ delete_policy: 'quiet' });
      await simulator.sees('wall', ({ values }) => values.volume === 30);
    });

    await t.test('a changed id still waits for an answer', async () => {
      const { id_changes } = await site.listener.sees(site.topic('health'));
      assert.deepEqual(id_changes, [{ old_id: 'meeting-room', new_id: 'silent' }]);
    });

    await t.test('the admin lists the users', async () => {
      await web.start();
      const { body } = await web.request('/api/users', { headers: await web.signIn('max') });
      assert.match(body, /ada.*max.*vic/);
    });
  });
}
