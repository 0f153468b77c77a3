// The Node-RED flows that 0.1.0 shipped, against today's agent.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { flowsFor, startNodeRed } from '../support/node-red.mjs';
import { until } from '../support/program.mjs';
import { startFleet } from '../support/schedules.mjs';
import { readText } from './releases.mjs';

test('the flows of 0.1.0', async (t) => {
  const { broker, site, simulator, becomes } = await startFleet(t, [
    { id: 'lobby-1', profile: 'iiyama-classic', tags: ['lobby'] },
    { id: 'office', profile: 'iiyama-classic' },
  ]);
  const flows = flowsFor(broker, readText('0.1.0', 'flows.json'));
  const { program, press } = await startNodeRed(t, flows);

  await t.test('switch a tag, and show a failure', async () => {
    await press('switch-off');
    await program.prints(/hq\/lobby-1 is OFF/);
    await becomes('lobby-1', 'OFF');
    assert.deepEqual(await simulator.sets('office', 'power'), []);

    await simulator.fault('lobby-1', { refuse_all: true });
    await press('switch-on');
    await program.prints(/\[debug:Failed\]\s+hq\/lobby-1 REFUSED: \w+/);
  });

  await t.test('react to an alert', async () => {
    await simulator.change('office', { temperatures_c: [80] });
    await program.prints(/\[debug:Notify\]\s+hq\/office has OVERHEAT/);
    await becomes('office', 'OFF');
  });

  await t.test('ask for history', async () => {
    const { events } = await site.query({ events: { panel: 'lobby-1' } });
    assert.ok(events.length > 2);
    await press('history-ask');
    const shown = () => [...program.output.matchAll(/seq: '(\d+)'/g)].map(([, seq]) => seq);
    await until('every event', () => shown().length >= events.length);
    assert.deepEqual(
      shown().slice(0, events.length),
      events.map(({ seq }) => seq),
    );
  });

  assert.doesNotMatch(program.output, /\[error\]|missing types/);
});
