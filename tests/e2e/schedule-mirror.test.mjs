import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { closedNow, daily, hour, openNow, startFleet, store } from '../support/schedules.mjs';

const benq = { id: 'lobby', profile: 'benq-st', set: { wake_on_lan: true } };
const week = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
const inHours = (hours) => new Date(Math.floor(Date.now() / 60_000 + hours * 60) * 60_000);
const isMirrored = (state) => state.mirror?.startsWith('mirrored');

const timersIn = ({ values }) =>
  Object.entries(values)
    .filter(([name, timer]) => name.startsWith('timer_') && timer.enabled)
    .map(([, timer]) => timer);

describe('mirror', { concurrency: 4 }, () => {
  test("the panel's own timers switch it with the agent dead", async (t) => {
    const { site, simulator, becomes } = await startFleet(t, [benq]);
    await store(site, daily(inHours(-1), inHours(1), { mirror: true, set: { source: 'hdmi2' } }));
    await site.state('lobby', isMirrored);
    await site.agent.stop('SIGKILL');

    await simulator.change('lobby', { source: 'hdmi1' });
    await simulator.request({ panel: 'lobby', skip_seconds: 2 * hour });
    await becomes('lobby', 'OFF');
    await simulator.request({ panel: 'lobby', skip_seconds: 22 * hour });
    assert.equal((await becomes('lobby', 'ON')).values.source, 'hdmi2');
  });

  test('sets the clock, writes only what differs, and clears up', async (t) => {
    const stale = { clock_year: 2011, clock_month: 1, clock_day: 31, timer_4: { on_at: '03:00' } };
    const { site, simulator } = await startFleet(t, [{ ...benq, set: { ...benq.set, ...stale } }]);
    const windows = [{ days: ['mon-fri'], on_at: '8:00', off_at: '18:30' }];
    await store(site, { ...openNow({ mirror: true }), windows, timezone: 'Asia/Kathmandu' });
    await site.state('lobby', isMirrored);

    const truth = await simulator.inspect('lobby');
    assert.deepEqual(timersIn(truth), [
      { enabled: true, days: week.slice(0, 5), on_at: '08:00', off_at: '18:30' },
    ]);
    const { clock_year, clock_month, clock_day, clock_hour, clock_minute } = truth.values;
    const shown = Date.UTC(clock_year, clock_month - 1, clock_day, clock_hour, clock_minute);
    assert.ok(Math.abs(shown - inHours(5.75)) <= 120_000, `it shows ${new Date(shown)}`);

    await site.restartAgent();
    await site.state('lobby', (state) => state.link === 'ONLINE' && isMirrored(state));
    await site.command({ delete_schedule: 'hours' });
    const { sets } = await simulator.sees('lobby', (now) => timersIn(now).length === 0);
    const written = sets.map(({ name }) => name).filter((name) => name.startsWith('timer_'));
    assert.deepEqual(written, ['timer_4', 'timer_4']);
    await site.state('lobby', (state) => !state.mirror);
  });

  for (const [what, contradict] of Object.entries({
    'an exception': (site, schedule, on) =>
      store(site, { ...schedule, exceptions: [{ first: on.toISOString().slice(0, 10) }] }),
    'a hold': (site) => site.set('lobby', { power: 'standby' }, { hold_until: inHours(25) }),
  })) {
    test(`the timers do not contradict ${what}`, async (t) => {
      const { site, simulator } = await startFleet(t, [benq]);
      const on = inHours(23);
      const schedule = daily(on, inHours(1), { mirror: true });
      await store(site, schedule);
      await site.state('lobby', isMirrored);
      await contradict(site, schedule, on);

      const onDays = (truth) => timersIn(truth).flatMap((timer) => (timer.on_at ? timer.days : []));
      const truth = await simulator.sees('lobby', (now) => onDays(now).length === 6);
      assert.ok(!onDays(truth).includes(week[(on.getUTCDay() + 6) % 7]));
    });
  }

  test('is refused where it could strand a LAN panel, and says what does not fit', async (t) => {
    const unwakeable = { ...benq, set: { wake_on_lan: false } };
    const { site, simulator } = await startFleet(t, [
      unwakeable,
      { id: 'qx', profile: 'neovo-qx' },
    ]);
    await site.get('lobby', 'wake_on_lan');
    const schedule = closedNow({ mirror: true, stagger: '1s' });
    const [refusal] = await site.command({ put_schedule: schedule });
    assert.deepEqual([refusal.outcome, refusal.can_force], ['REFUSED', true]);
    assert.match(refusal.detail, /lobby with no way to wake.*wake_on_lan/);

    const { detail } = await store(site, schedule, { force: true });
    assert.match(detail, /no timers to mirror to on 1 .*not mirrored to lobby.*do not stagger/);
    await site.state('qx', (state) => /has no timers/.test(state.mirror));
    await site.state('lobby', (state) => /^refused/.test(state.mirror));
    assert.deepEqual(timersIn(await simulator.inspect('lobby')), []);

    await site.set('lobby', { wake_on_lan: true });
    await site.state('lobby', (state) => /^partly mirrored.*do not stagger/.test(state.mirror));
  });
});
