// A command that fails ends by naming the section of the troubleshooting guide that helps.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { freePort, jsonLines, panelfleet, run, temporaryFolder } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const guide = readFileSync(
  new URL('../../docs/guides/troubleshooting.md', import.meta.url),
  'utf8',
);

function assertPointsTo({ status, stdout, stderr }, ...headings) {
  const output = stdout + stderr;
  assert.equal(status, 1, output);
  assert.equal(
    stderr.split('\n').at(-2),
    `See "${headings.join('" and "')}" in /usr/share/doc/panelfleet/guides/troubleshooting.md ` +
      '(docs/guides in a checkout).',
    output,
  );
  assert.equal(output.match(/troubleshooting\.md/g).length, 1, output);
  for (const heading of headings) assert.ok(guide.includes(`\n## ${heading}\n`), heading);
}

test('a command to panels names each symptom once', async (t) => {
  const panels = ['a', 'b', 'dark'].map((id) => ({ id, profile: 'benq-st' }));
  const [broker, simulator] = await Promise.all([startBroker(t), startSimulator(t, panels)]);
  const { inventory, config } = simulator;
  const site = await startSite(t, { url: broker.url, inventory, config });
  for (const { id } of panels) await site.state(id, (state) => state.power && state.source);
  const cli = (line) => site.cli(...line.split(' '));

  assert.doesNotMatch((await cli('set dark power=off --force')).stderr, /troubleshooting/);
  await simulator.fault('a', { ignore_sets: true });
  await simulator.fault('b', { ignore_sets: true });
  assertPointsTo(await cli('set a b source=hdmi2'), 'It shows the wrong input');
  const other = await cli('set a volume=77');
  assert.match(other.stdout, /MISMATCH/);
  assert.doesNotMatch(other.stderr, /troubleshooting/);

  await simulator.fault('b', { silent: true });
  const json = await cli('get b volume --json');
  assertPointsTo(json, 'It does not answer');
  assert.deepEqual(
    jsonLines(json.stdout).map(({ outcome }) => outcome),
    ['UNREACHABLE'],
  );
  assertPointsTo(
    await cli('set a b source=hdmi2'),
    'It does not answer',
    'It shows the wrong input',
  );

  await simulator.fault('a', { refuse_all: true });
  assertPointsTo(await cli('set a power=off'), 'It will not go off');
  await simulator.fault('dark', { refuse_all: true });
  assertPointsTo(await cli('set dark power=on source=hdmi2'), 'It did not come on');
});

test('so does a probe that finds nothing', async () => {
  const addresses = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  assertPointsTo(await run(panelfleet, ['probe', ...addresses]), 'It does not answer');
});

test('so does a notification test that fails', async (t) => {
  const file = join(temporaryFolder(t), 'console.yaml');
  const smtp = { url: `smtp://127.0.0.1:${await freePort()}`, from: 'screens@example.org' };
  const routes = ['ops', 'shop'].map((name) => ({ name, mail: [`${name}@example.org`] }));
  writeFileSync(file, JSON.stringify({ notify: { smtp, routes } }));
  assertPointsTo(await run(panelfleet, ['notify', 'test', '--config', file]), 'No mail came');
});
