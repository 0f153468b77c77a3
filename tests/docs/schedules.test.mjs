import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Page, Shell, testGuide } from '../support/manual.mjs';
import { jsonLines, until } from '../support/program.mjs';

const calendar = `BEGIN:VCALENDAR
BEGIN:VEVENT
DTSTART;VALUE=DATE:20000501
RRULE:FREQ=YEARLY
SUMMARY:May Day
END:VEVENT
END:VCALENDAR
`;

testGuide('guides/schedules.md', async (t, guide) => {
  const shell = new Shell(t);
  const type = (words) => shell.run(guide.block('sh', words));
  shell.save('opening-hours.yaml', guide.block('yaml'));
  await shell.replay(guide.block('console'));

  await shell.demo();
  const stored = await type('--dry-run');
  assert.match(stored, /would store opening-hours[^]*stored opening-hours/);
  assert.match(stored, /^lobby-1 +(on|off) at /m);

  const shown = () => shell.run('panelfleet schedule show opening-hours');
  shell.save('holidays.ics', calendar);
  assert.match(await type('--holidays'), /Added 1 holiday/);
  assert.match(await shown(), /May Day/);
  await shell.run('panelfleet schedule put opening-hours.yaml');
  assert.doesNotMatch(await shown(), /May Day/, 'a put without --holidays loses them');

  assert.doesNotMatch(await type('--off 22:00'), /off now/);
  assert.match(await type('delete'), /lights-out[^]*3 are left with no schedule/);
});

testGuide('guides/policies.md', async (t, guide) => {
  // By this clock it is noon, so what the guide holds until 17:00 or 23:00 outlasts the test.
  const behind = new Date().getUTCHours() - 12;
  const shell = new Shell(t, { TZ: `Etc/GMT${behind < 0 ? '' : '+'}${behind}` });
  const type = (words) => shell.run(guide.block('sh', words));
  const { listener } = await shell.demo();
  const shows = (panel, test) => listener.sees(`panelfleet/demo/panel/${panel}/state`, test);

  shell.save('lobby-input.yaml', guide.block('yaml', 'lobby-input'));
  assert.match(await type('policy put'), /would store lobby-input[^]*stored lobby-input/);
  await shows('lobby-1', ({ settings }) => settings?.remote_lock === 'locked');

  shell.save('evening.yaml', guide.block('yaml', 'evening'));
  assert.match(await shell.run('panelfleet policy put evening.yaml'), /stored evening/);

  await type('--hold-until');
  await shows('lobby-1', ({ source, hold }) => source === 'hdmi2' && hold?.power === 'ON');
  await type('release');
  await shows('lobby-1', ({ source, hold }) => source === 'hdmi1' && !hold);

  await type('maintenance');
  await shows('lobby-1', ({ maintenance }) => maintenance?.note === 'new bracket');
  await shows('lobby-2', ({ silenced }) => silenced?.alerts.includes('NO_SIGNAL'));
});

test("the agent takes the reference's MQTT commands", async (t) => {
  const { listener } = await new Shell(t).demo();
  for (const command of jsonLines(new Page('reference/schedules.md').block('json'))) {
    const before = listener.all('panelfleet/demo/result').length;
    await listener.publish('panelfleet/demo/command', command);
    const result = await until('a result', () => listener.all('panelfleet/demo/result')[before]);
    assert.equal(result.outcome, 'OK', result.detail);
  }
});
