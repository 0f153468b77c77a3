// Policies, holds and dry runs over MQTT.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { listen } from '../support/broker.mjs';
import { until } from '../support/program.mjs';
import { protoc } from '../support/protoc.mjs';
import { closedNow, inSeconds, startFleet, timestamp } from '../support/schedules.mjs';

const panels = [
  { id: 'a', profile: 'benq-st', tags: ['window'] },
  { id: 'b', profile: 'iiyama-classic', tags: ['window'] },
  { id: 'c', profile: 'neovo-qx', tags: ['window', 'spare'] },
];
const target = { tags: ['window'], except_tags: ['spare'] };

describe('policies', { concurrency: 4 }, () => {
  test('one is retained, and repairs drift after a restart with no broker', async (t) => {
    const { broker, site, simulator } = await startFleet(t, panels);
    const put_policy = { name: 'floor', target, set: { volume: '30%' } };
    assert.equal((await site.command({ put_policy }))[0].outcome, 'OK');
    assert.deepEqual(await site.listener.sees(site.topic('policy/floor'), Boolean), {
      site: 'hq',
      ...put_policy,
    });
    await site.event((event) => event.panel === 'b' && event.cause === 'policy:floor');
    await site.state('b', (state) => state.wanted?.settings.volume.status === 'COMPLIES');

    await site.agent.stop('SIGKILL');
    await broker.stop();
    await simulator.change(null, { volume: 5 });
    site.startAgent();
    await simulator.sees('a', ({ values }) => values.volume === 30);
    await simulator.sees('b', ({ values }) => values.volume === 18);
    assert.deepEqual(await simulator.sets('c', 'volume'), []);
  });

  test('a timed one dims, and the old level returns', async (t) => {
    const { site, simulator } = await startFleet(t, panels);
    await simulator.change('a', { backlight: 83 });
    const [from, to] = [2, 12].map((seconds) => inSeconds(seconds).toISOString().slice(11, 19));
    const evening = { timezone: 'UTC', during: [{ from, to }], set: { light_level: 40 } };
    await site.command({ put_policy: { name: 'evening', target, ...evening } });
    await site.state('b', (state) => state.light_level === 40);
    await simulator.sees('a', ({ sets }) => sets.length === 2);
    assert.deepEqual(await simulator.sets('a', 'backlight'), [40, 83]);
  });

  test('a command holds a setting until its time, and deleting clears the topic', async (t) => {
    const { site, simulator } = await startFleet(t, panels);
    await site.command({ put_policy: { name: 'pin', target, set: { source: 'hdmi1' } } });
    const end = inSeconds(3);
    await site.set('a', { source: 'vga' }, { hold_until: timestamp(end) });
    await simulator.sees('a', ({ values }) => values.source === 'hdmi1');
    assert.ok(Date.now() >= end);

    await site.command({ delete_policy: 'pin' });
    const topic = site.topic('policy/pin');
    await until('the topic to be cleared', () => site.listener.latest.get(topic)?.text === '');
    await site.state('a', (state) => !state.wanted);
  });

  test('a dry run changes nothing, and the real run says the same', async (t) => {
    const { site, simulator, becomes } = await startFleet(t, panels);
    const put_schedule = closedNow({ target });
    const { effect } = await site.query({ dry_run: { put_schedule } });
    assert.deepEqual(effect.groups, [{ panels: ['a', 'b'], power: 'OFF', to_schedule: 'hours' }]);
    const { error } = await site.query({ dry_run: { delete_schedule: 'hours' } });
    assert.match(error, /no schedule 'hours'/);
    assert.deepEqual(await simulator.sets('a', 'power'), []);

    assert.deepEqual((await site.command({ put_schedule }))[0].effect, effect);
    await becomes('a', 'OFF');
  });

  test('policies, narrowed targets and maintenance work in binary', async (t) => {
    const { broker, site, simulator } = await startFleet(t, panels);
    const binary = await listen(t, broker.url, { filter: 'panelfleet-pb/hq/policy/+' });
    async function send(id, text) {
      const payload = protoc('encode', 'Command', 'command', `id:"${id}" ${text}`);
      await binary.publish('panelfleet-pb/hq/command', payload);
      return (await site.results(id)).map(({ panel, outcome }) => [panel, outcome]);
    }
    const rest = 'target{all:true with_tags:"window" except_panels:"a" except_tags:"spare"}';
    assert.deepEqual(await send('1', `${rest} maintenance{note:"x"}`), [['b', 'OK']]);
    await send(
      '2',
      'put_policy{name:"q" target{all:true} set{key:"volume" value{number_value:7}}}',
    );
    await simulator.sees('c', ({ values }) => values.volume === 7);
    assert.deepEqual(await simulator.sets('b', 'volume'), []);
    const { payload } = await until('the binary policy', () => binary.messages[0]);
    assert.match(protoc('decode', 'Policy', 'policy', payload).toString(), /name: "q"/);

    await send('3', `${rest} release:true`);
    await simulator.sees('b', ({ values }) => values.volume === 7);
  });
});
