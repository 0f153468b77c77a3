// One fleet of every maker, run by rules that name none of them.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { jsonLines, panelfleet, run, temporaryFolder, until } from '../support/program.mjs';
import { closedNow, openNow } from '../support/schedules.mjs';
import { machine } from '../support/up.mjs';

// Some families must be left alone for a quarter of a minute after each switch.
const patience = 90_000;

test("up's fleet of seven makers follows a schedule and a policy", async (t) => {
  const user = machine(t);
  const { listener } = await user.up();
  const topic = (rest) => `panelfleet/demo/${rest}`;
  const inventory = join(user.data, 'simulated/panels.csv');
  const panels = jsonLines((await user.cli('check', '--json', inventory)).stdout);

  const vendors = new Set();
  for (const { profile } of panels) {
    const { vendor } = await listener.sees(topic(`profile/${profile}`));
    if (vendor) vendors.add(vendor);
  }
  const makers = ['AG Neovo', 'BenQ', 'LG', 'Philips', 'Samsung', 'Sharp/NEC', 'iiyama'];
  assert.deepEqual([...vendors].sort(), makers);

  const allAre = (wanted) =>
    Promise.all(
      panels.map(({ id }) => listener.sees(topic(`panel/${id}/state`), wanted, patience)),
    );
  const command = async (id, request) => {
    await listener.publish(topic('command'), { id, ...request });
    const results = () => listener.all(topic('result')).filter((result) => result.id === id);
    await until(id, () => results().length >= results()[0]?.total, patience);
    for (const { outcome, panel, detail } of results()) {
      assert.equal(outcome, 'OK', `${id}, ${panel}: ${detail}`);
    }
    return results();
  };
  await allAre(({ link }) => link === 'ONLINE');
  await command('no-example', { delete_schedule: 'nightly-rest' });

  await command('close', { put_schedule: closedNow() });
  await allAre(({ power, schedule }) => power === 'OFF' && schedule === 'hours');

  // The policy comes while they are dark, and so is applied as they come on.
  const set = { light_level: 40, source: 'hdmi2' };
  await command('policy', { put_policy: { name: 'floor', target: { all: true }, set } });
  await command('open', { put_schedule: openNow() });
  // The older iiyamas have one HDMI socket, and keep to it.
  const single = panels.filter(({ profile }) => profile === 'iiyama-classic').map(({ id }) => id);
  const sourceOf = (panel) => (single.includes(panel) ? 'hdmi1' : 'hdmi2');
  await allAre(({ panel, power, source, light_level: light }) => {
    return power === 'ON' && source === sourceOf(panel) && light === 40;
  });

  const asked = await command('ask', { target: { all: true }, get: ['source', 'light_level'] });
  assert.equal(asked.length, panels.length);
  for (const { panel, values } of asked) {
    assert.deepEqual([values.source, values.light_level], [sourceOf(panel), 40], panel);
  }
  const raised = listener.all(topic('event')).filter(({ kind }) => kind === 'ALERT_RAISED');
  assert.deepEqual(raised, []);
});

test("an inventory may name each maker's models as invoices do", async (t) => {
  const expected = [
    ['BenQ ST5502S', 'benq-st', 4660, 1],
    ['AG Neovo QX-4302', 'neovo-qx', 5000, 1],
    ['iiyama ProLite LH4360UHS-B1AG', 'iiyama-modern', 5000, 1],
    ['Samsung LH55QMCEBGCXEN', 'samsung-mdc', 1515, 0],
    ['LG 55UH5J-H', 'lg-signage', 9761, 1],
    ['Philips 55BDL3650Q/00', 'philips-sicp', 5000, 1],
    ['NEC MultiSync M551', 'sharp-nec', 7142, 1],
  ];
  const file = join(temporaryFolder(t), 'panels.csv');
  const rows = expected.map(([model], n) => `p${n},${model},192.0.2.${n + 1}\n`);
  writeFileSync(file, `id,model,address\n${rows.join('')}`);
  const { stdout, stderr } = await run(panelfleet, ['check', '--json', file]);
  assert.deepEqual(
    jsonLines(stdout).map((row) => [
      row.profile,
      Number(row.address.split(':')[1]),
      row.monitor_id ?? 0,
    ]),
    expected.map((row) => row.slice(1)),
    stderr,
  );
});
