import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { adapt } from '../support/manual.mjs';
import { flowsFor, startNodeRed } from '../support/node-red.mjs';
import { root, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const shipped = readFileSync(join(root, 'deploy/node-red/flows.json'), 'utf8');
const withSmallPages = adapt(shipped, { "'limit': 1000": "'limit': 2" });

test('the flows work in Node-RED', async (t) => {
  const broker = await startBroker(t);
  const simulator = await startSimulator(t, [
    { id: 'lobby-1', profile: 'iiyama-classic', tags: ['lobby'] },
    { id: 'lobby-2', profile: 'benq-st', tags: ['lobby'] },
    { id: 'office', profile: 'iiyama-classic' },
  ]);
  const { inventory } = simulator;
  const config = { ...simulator.config, alerts: { no_signal_after: '1s' } };
  const site = await startSite(t, { url: broker.url, inventory, config });
  const { program, press } = await startNodeRed(t, flowsFor(broker, withSmallPages));
  assert.match(program.output, /Node-RED version: v4\./);
  for (const { id } of simulator.panels) await site.state(id);

  await t.test('switch a tag', async () => {
    await press('switch-off');
    await program.prints(/hq\/lobby-1 is OFF/);
    await program.prints(/hq\/lobby-2 is OFF/);
    assert.equal((await simulator.sets('lobby-1', 'power')).length, 1);
    assert.deepEqual(await simulator.sets('office', 'power'), []);

    await simulator.fault('lobby-2', { refuse_all: true });
    await press('switch-on');
    await program.prints(/hq\/lobby-1 is ON/);
    await program.prints(/\[debug:Failed\]\s+hq\/lobby-2 REFUSED: \w+/);
  });

  await t.test('react to an alert', async () => {
    await simulator.change('office', { temperatures_c: [80] });
    await program.prints(/\[debug:Notify\]\s+hq\/office has OVERHEAT/);
    await site.state('office', ({ power }) => power === 'OFF');
    await simulator.change('office', { power: 'on', temperatures_c: [30] });
    await program.prints(/hq\/office no longer has OVERHEAT/);
  });

  await t.test('dim a tag', async () => {
    await simulator.fault('lobby-2', { refuse_all: false });
    await site.set('lobby-2', { power: 'on' });
    await press('switch-dim');
    for (const id of ['lobby-1', 'lobby-2']) await site.state(id, (s) => s.light_level === 40);
  });

  await t.test('holds and policies', async () => {
    await press('rules-try');
    await program.prints(/\[debug:Outcome\]\s+hq dry run: .*lobby-1/);
    assert.deepEqual(await simulator.sets('lobby-1', 'volume'), []);
    await press('rules-put');
    await program.prints(/\[debug:Outcome\]\s+hq OK/);
    await simulator.sees('lobby-1', ({ values }) => values.volume === 6);

    await press('rules-hold');
    await site.state('lobby-1', ({ hold }) => hold?.until);
    await press('rules-maintenance');
    await site.state('lobby-1', ({ maintenance }) => maintenance);
    await press('rules-silence');
    assert.equal((await site.state('lobby-2', ({ silenced }) => silenced)).hold, undefined);
  });

  await t.test('nobody is told of what is silenced or in maintenance', async () => {
    await simulator.change('lobby-1', { temperatures_c: [80] });
    await simulator.change('lobby-2', { signal: false });
    await site.event(({ panel, name }) => panel === 'lobby-1' && name === 'OVERHEAT');
    await site.event(({ panel, name }) => panel === 'lobby-2' && name === 'NO_SIGNAL', 60_000);
    await simulator.change('lobby-2', { temperatures_c: [80] });
    await program.prints(/hq\/lobby-2 has OVERHEAT/);
    assert.doesNotMatch(program.output, /lobby-1 has OVERHEAT|lobby-2 has NO_SIGNAL/);

    await press('switch-resume');
    await site.state('lobby-1', ({ hold, maintenance }) => !hold && !maintenance);
    await site.state('lobby-2', ({ silenced }) => !silenced);
  });

  await t.test('not as wanted', async () => {
    const policy = { name: 'vga', target: { panels: ['office'] }, set: { source: 'vga' } };
    await site.command({ put_policy: { ...policy, report_only: true } });
    await program.prints(/\[debug:Differs\]\s+hq\/office: .*source/);
  });

  await t.test('ask for history', async () => {
    const { events } = await site.query({ events: { panel: 'lobby-1' } });
    assert.ok(events.length > 4);
    await press('history-ask');
    const shown = () => [...program.output.matchAll(/seq: '(\d+)'/g)].map(([, seq]) => seq);
    await until('every page', () => shown().length >= events.length);
    // The history may have grown before the flow asked.
    const seqs = shown();
    const { events: latest } = await site.query({ events: { panel: 'lobby-1' } });
    assert.deepEqual(
      seqs,
      latest.slice(0, seqs.length).map(({ seq }) => seq),
    );
  });

  assert.doesNotMatch(program.output, /\[error\]|missing types/);
});
