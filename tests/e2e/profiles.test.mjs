import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { Page } from '../support/manual.mjs';
import { jsonLines, panelfleet, run, temporaryFolder } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const profiles = (...args) => run(panelfleet, ['profiles', ...args]);

test('the reference page is up to date', async () => {
  const { stdout } = await profiles('--markdown');
  assert.ok(
    stdout === new Page('reference/settings.md').text,
    'it is stale: run `panelfleet profiles --markdown > docs/reference/settings.md`',
  );
});

test('profiles lists the families, and the settings of one', async () => {
  assert.match((await profiles()).stdout, /^benq-st +4660 +\d+ .*ST4302S/m);
  assert.match((await profiles('iiyama-classic')).stdout, /^treble +sound +get, set +-8 to 8/m);

  const [qx, ...others] = jsonLines((await profiles('QX4302', '--json')).stdout);
  assert.deepEqual([qx.name, others], ['neovo-qx', []]);
  const { readable, writable, options } = qx.settings.find(({ name }) => name === 'power');
  assert.deepEqual([readable, writable, options], [false, true, ['on', 'off']]);

  const unknown = await profiles('benq');
  assert.equal(unknown.status, 2);
  assert.match(unknown.stderr, /'benq' is not a profile.*benq-rp, benq-st/);
});

test('a bad profile file is named with its line', async (t) => {
  const folder = temporaryFolder(t);
  writeFileSync(join(folder, 'x.textproto'), 'name: "x"\nbased_on: "benq-xx"\n');
  const { status, stderr } = await profiles('--profiles', folder);
  assert.equal(status, 2);
  assert.match(stderr, /x\.textproto:2: there is no profile 'benq-xx'/);
});

test("the manual's example adds a model without a rebuild", async (t) => {
  const folder = temporaryFolder(t);
  const [example] = new Page('reference/profiles.md').blocks('textproto');
  writeFileSync(join(folder, 'acme-x.textproto'), example);
  const flags = ['--profiles', folder];
  const simulator = await startSimulator(t, [{ id: 'a', profile: 'X55' }], {
    flags,
  });

  const probed = await run(panelfleet, ['probe', simulator.address('a'), '--ids', 1, ...flags]);
  assert.match(probed.stdout, /,acme-x,.*,X55,/);

  const site = await startSite(t, {
    url: (await startBroker(t)).url,
    inventory: `id,profile,address\na,X55,${simulator.address('a')}\n`,
    config: { ...simulator.config, profiles: folder },
    flags: ['--trace'],
  });
  const values = { fan: 'high', volume: 100, source: 'usb_c' };
  const result = await site.set('a', values);
  assert.deepEqual([result.outcome, result.verified, result.values], ['OK', true, values]);
  await site.agent.prints(/A6 01 00 00 00 04 01 61 04 C7 .*set fan = high/);
  assert.equal((await site.get('a', 'volume_limits')).outcome, 'UNSUPPORTED');
});
