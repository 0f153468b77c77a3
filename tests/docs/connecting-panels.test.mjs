import assert from 'node:assert/strict';
import { Shell, testGuide } from '../support/manual.mjs';
import { jsonLines } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { upWithOwnPanels } from './own-panels.mjs';

// Each starts with the settings that the guide tells the reader to change.
const makers = {
  Samsung: { id: 'samsung-1', profile: 'samsung-mdc', set: { network_standby: false } },
  LG: { id: 'lg-1', profile: 'lg-signage', set: { pm_mode: 'power_off', wake_on_lan: false } },
  Philips: { id: 'philips-1', profile: 'philips-sicp', set: { power_save_mode: 'mode_1' } },
  'Sharp/NEC': { id: 'nec-1', profile: 'sharp-nec', set: { network_standby: false } },
  BenQ: { id: 'benq-1', profile: 'benq-st', set: { wake_on_lan: false } },
  'AG Neovo': { id: 'neovo-1', profile: 'neovo-qx', set: { power_save: 'eco' } },
};

testGuide('guides/connecting-panels.md', async (t, guide) => {
  const shell = new Shell(t);
  shell.save('chain.csv', guide.block('csv'));
  const chain = jsonLines(
    (await shell.machine.cli('check', `${shell.cwd}/chain.csv`, '--json')).stdout,
  );
  assert.deepEqual(
    chain.map(({ monitor_id }) => monitor_id),
    [1, 2],
  );

  // With no MAC in the inventory, Wake-on-LAN cannot stand in for a setting that is wrong.
  const simulator = await startSimulator(t, Object.values(makers));
  const rows = simulator.panels.map(({ id, profile, address }) => `${id},${profile},${address}\n`);
  const inventory = shell.save('panels.csv', `id,profile,address\n${rows.join('')}`);
  await upWithOwnPanels(shell, simulator, { flags: [inventory] });

  const follow = (maker) => shell.run(guide.blocks('sh', maker).join(''));
  const wakesOnlyOnceSet = async (maker, dark = 'off') => {
    const { id } = makers[maker];
    const darken = `panelfleet set ${id} power=${dark}`;
    assert.match(await shell.run(darken, { status: 1 }), /REFUSED .*ends control over LAN/);
    await follow(maker);
    await shell.run(darken);
    assert.deepEqual(await simulator.sets(id, 'power'), [dark.toUpperCase()]);
    shell.start(`panelfleet set ${id} power=on`); // A Sharp/NEC's result would take long.
    await simulator.sees(id, ({ values }) => values.power === 'ON');
  };
  await Promise.all([
    ...['Samsung', 'LG', 'Philips', 'Sharp/NEC'].map((maker) => wakesOnlyOnceSet(maker)),
    wakesOnlyOnceSet('BenQ', 'standby'),
    follow('AG Neovo'),
  ]);
  assert.deepEqual(await simulator.sets('neovo-1', 'power_save'), ['off']);
});
