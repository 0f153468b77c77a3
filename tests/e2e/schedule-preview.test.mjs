// `schedule preview`, which needs no agent.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { jsonLines, panelfleet, root, run, temporaryFolder } from '../support/program.mjs';

const preview = (args, options) => run(panelfleet, ['schedule', 'preview', ...args], options);

test('JSON lines hold the switches from local midnight on, and nothing else', async (t) => {
  const file = join(temporaryFolder(t), 'hours.json');
  const windows = [
    { on_at: '00:00', off_at: '02:30', set: { source: 'hdmi1' } },
    { on_at: '01:00', off_at: '01:30', set: { source: 'hdmi2' } },
  ];
  writeFileSync(
    file,
    JSON.stringify({ name: 'a', target: { all: true }, timezone: 'Europe/Berlin', windows }),
  );

  const { stdout } = await preview([file, '--from', '2027-03-28', '--days', '1', '--json']);
  assert.deepEqual(jsonLines(stdout), [
    { at: '2027-03-27T23:00:00Z', power: 'ON' },
    { at: '2027-03-28T01:00:00Z', power: 'OFF' },
  ]);
});

test("flags stand in for a file, and the zone is the machine's by default", async () => {
  const flags = '--on 8:00 --weekdays mon-wed --closed 2027-01-05..2027-01-06 --from 2027-01-04';
  const { stdout } = await preview([...flags.split(' '), '--json'], { env: { TZ: 'Asia/Tokyo' } });
  assert.deepEqual(jsonLines(stdout), [{ at: '2027-01-03T23:00:00Z', power: 'ON' }]);
});

test('holidays close days, and the preview names them', async (t) => {
  const cwd = temporaryFolder(t);
  const events = [
    'DTSTART;VALUE=DATE:20001225\r\nRRULE:FREQ=YEARLY\r\nSUMMARY:Christ\r\n mas',
    'DTSTART:20271224T100000Z\r\nSUMMARY:Party',
  ].map((event) => `BEGIN:VEVENT\r\n${event}\r\nEND:VEVENT\r\n`);
  const ics = `\uFEFFBEGIN:VCALENDAR\r\n${events.join('')}END:VCALENDAR\r\n`;
  writeFileSync(join(cwd, 'a.ics'), ics, 'utf16le');
  const flags = '--on 8:00 --timezone UTC --holidays a.ics --from 2099-12-24 --days 3';
  const { stdout, stderr } = await preview(flags.split(' '), { cwd });
  assert.match(stdout, /12-24 .*\n.*12-26 .*\n\n\d+-12-25 and yearly: closed \(Christmas\)\n$/);
  assert.equal(stderr, "a.ics: Added 1 holiday\na.ics: Skipped 1 event: not all day ('Party')\n");
});

test('bad input gets its cause and exit status 2', async () => {
  for (const [args, cause] of [
    [[], /give a schedule file/],
    [['missing.yaml'], /missing\.yaml/],
    [['--on', '25:00'], /on_at: .*25:00.* is not a time of day/],
    [['--on', '8:00', '--from', '4/1/2027'], /--from: .* is not a date/],
    [['--on', '8:00', '--days', '0'], /--days/],
    [['--on', '8:00', '--set', 'source'], /--set: .* has no value/],
    [['--on', '8:00', '--holidays', join(root, 'README.md')], /README.md: this is not a calendar/],
    [['hours.yaml', '--on', '8:00'], /excludes/],
  ]) {
    const { status, stderr } = await preview(args);
    assert.match(stderr, cause);
    assert.equal(status, 2);
  }
});
