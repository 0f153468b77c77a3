// `probe --dump` records panels, and `simulate --play` is those panels again.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { jsonLines, panelfleet, root, run, temporaryFolder } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

const folder = join(root, 'tests/e2e/dumps');
const profiles = jsonLines((await run(panelfleet, ['profiles', '--json'])).stdout);

/** Asks each line for the monitor ids that it has. */
async function dump({ panels }, ...flags) {
  let text = '';
  for (const address of new Set(panels.map((row) => row.address))) {
    const ids = panels.filter((row) => row.address === address).map((row) => row.monitor_id ?? 0);
    const args = ['probe', '--dump', address, '--ids', ids.join(), ...flags];
    const { status, stdout, stderr } = await run(panelfleet, args);
    assert.equal(status, 0, stderr);
    text += stdout;
  }
  return text;
}

function saved(t, text) {
  const file = join(temporaryFolder(t), 'report.txt');
  writeFileSync(file, text);
  return file;
}

const play = (t, text) => startSimulator(t, [], { flags: ['--play', saved(t, text)] });

/** Each entry under "Every read": its heading, its bytes and their meaning. */
const reads = (text) =>
  [...text.matchAll(/^# Every read of .* id (\d+)\n((?:[^#\n].*\n)+)/gm)].flatMap(([, id, part]) =>
    part.match(new RegExp(`^get .*, id ${id}\\)\n( {2}.*\n)+`, 'gm')),
  );

const spaced = (bytes) => bytes.toString('hex').toUpperCase().match(/../g).join(' ');

describe('dumps', { concurrency: true }, () => {
  for (const name of readdirSync(folder)) {
    test(`${name} still means what it says`, async (t) => {
      const text = readFileSync(join(folder, name), 'utf8');
      const again = await dump(await play(t, text));
      const verdicts = (each) => each.match(/(?<=^# \S+ )id \d+: .*/gm);
      assert.deepEqual(verdicts(again), verdicts(text));
      const meaning = (entry) => `${entry.match(/^ {2}> .*/gm).at(-1)}${entry.match(/.*\n$/)}`;
      const meanings = reads(again).map(meaning);
      for (const entry of reads(text)) assert.ok(meanings.includes(meaning(entry)), entry);
    });
  }

  for (const { name: profile } of profiles) {
    test(`${profile} plays byte for byte, with nothing private in it`, async (t) => {
      const faults = { doubled: true, variant: 1 };
      const set = { volume: 9 };
      const real = await startSimulator(t, [{ id: 'a', profile, medium: 'serial', faults, set }]);
      const text = await dump(real, '--anonymous', '--profile', profile);

      const { values } = await real.inspect('a');
      const secrets = [real.address('a')];
      for (const [name, value] of Object.entries(values)) {
        if (name.endsWith('mac_address')) secrets.push(value, value.replaceAll(':', ' '));
        if (name === 'ip_address') secrets.push(value, '7F 00 00 01');
        if (name !== 'serial_number') continue;
        const inHex = Buffer.from(Buffer.from(value).toString('hex').toUpperCase());
        secrets.push(value, spaced(Buffer.from(value)), spaced(inHex));
        assert.match(text, /serial_number = X+\d\n/);
      }
      for (const secret of secrets) {
        assert.ok(!text.toUpperCase().includes(secret.toUpperCase()), secret);
      }
      assert.match(text, /\bvolume = 9\b/);

      const played = await play(t, text);
      assert.match(played.panels[0].address, /^\//);
      assert.deepEqual(reads(await dump(played, '--profile', profile)), reads(text));
    });
  }

  test('bytes that were not understood are played, unless the dump is anonymous', async (t) => {
    const faults = { noise: true, refuse_optional: true };
    const real = await startSimulator(t, [{ id: 'a', profile: 'iiyama-modern', faults }]);
    const flags = ['--profile', 'iiyama-modern'];
    const text = await dump(real, ...flags);
    assert.match(text, /< 00 FF 0D 21/);
    assert.deepEqual(reads(await dump(await play(t, text), ...flags)), reads(text));

    const serial = (await real.inspect('a')).values.serial_number;
    await real.change('a', { model: `LH43 ${serial}` });
    const anonymous = await dump(real, '--anonymous', ...flags);
    assert.doesNotMatch(anonymous, /< 00 FF|127\.0\.0\.1/);
    assert.match(anonymous, /# 8 more bytes came\n {2}model = LH43 X+1\n/);
    assert.ok(!anonymous.includes(serial) && !anonymous.includes(spaced(Buffer.from(serial))));
  });

  test('an agent runs a played chain, which obeys and invents nothing', async (t) => {
    const wall = { profile: 'philips-sicp', medium: 'gateway', line: 'wall' };
    const real = await startSimulator(t, [
      { ...wall, set: { operating_hours: 7210, source: 'dvi' } },
      { ...wall, monitor_id: 4, faults: { variant: 1, refuse_optional: true } },
    ]);
    const text = await dump(real, '--anonymous', '--profile', 'philips-sicp');
    // As it may come out of a mail, and with one read never made.
    const edited = text.replace(/^get mute.*\n( {2}.*\n)+/m, 'A note.\n').replaceAll('\n', '\r\n');
    const played = await play(t, edited);
    const { inventory, config } = played;
    const site = await startSite(t, { url: (await startBroker(t)).url, inventory, config });

    const first = await site.state('panel-1', (state) => state.operating_hours && state.source);
    assert.deepEqual([first.operating_hours, first.source], [7210, 'dvi']);
    const second = await site.state('panel-2', (state) => state.serial_number);
    assert.notEqual(second.serial_number, (await played.inspect('panel-1')).values.serial_number);
    assert.equal((await site.get('panel-1', 'mute')).outcome, 'REFUSED');
    assert.equal((await site.get('panel-2', 'signal')).outcome, 'REFUSED');
    for (const set of [{ volume: 3 }, { power: 'off' }, { power: 'on' }]) {
      assert.equal((await site.set('panel-2', set)).verified, true, JSON.stringify(set));
    }
  });

  test('a file that cannot be played is refused with the reason', async (t) => {
    const heading = '# 192.0.2.1:5000\n# Every read of';
    for (const [text, cause] of [
      ['', /no output of `probe --dump`/],
      ['# 192.0.2.1:5000\n  > 01\n  < 3F 0A\n', /in which a panel answered/],
      [`${heading} sony on monitor id 1`, /line 2: there is no profile 'sony'/],
      [`${heading} benq-st on monitor id 300`, /line 2: '300' is not a monitor id/],
      [`${heading} benq-st on monitor id 1\n  > 38 3G`, /line 3: '3G' is not a byte/],
      ['  > 38 30', /line 1: there is no heading/],
    ]) {
      const { status, stderr } = await run(panelfleet, ['simulate', '--play', saved(t, text)]);
      assert.equal(status, 2);
      assert.match(stderr, cause);
    }
  });
});
