// The commands and the console of 0.1.0, against today's agent with its new features in use.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { button, link, openPage, reads, row } from '../browser/browser.mjs';
import { Console } from '../support/console.mjs';
import { jsonLines, start } from '../support/program.mjs';
import { startFleet } from '../support/schedules.mjs';
import { oldCli, oldProgram, output, startOldConsole } from './old-program.mjs';

test('the clients of 0.1.0', async (t) => {
  const { broker, site, simulator, becomes } = await startFleet(t, [
    { id: 'lobby', name: 'Lobby', profile: 'iiyama-classic', tags: ['signage'] },
    { id: 'wall', name: 'Wall', profile: 'samsung-mdc', tags: ['signage'] },
  ]);
  const old = (line) => output(oldCli(site, ...line.split(' ')));
  await output(site.cli(...'policy put --name p --all --set volume=5 --report-only'.split(' ')));
  await output(site.cli('silence', 'wall'));
  await site.state('wall', ({ alerts }) => alerts?.includes('WRONG_SETTING'));

  await t.test('status shows a maker that it does not know', async () => {
    assert.match(await old('status'), /lobby +Lobby +ONLINE +ON[^]*wall +Wall +ONLINE +ON/);
    assert.match(await old('status wall'), /profile +samsung-mdc/);
  });

  await t.test('set, get and watch', async () => {
    const watch = start(t, oldProgram, ['watch', '--config', site.configFile]);
    await watch.prints(/Ctrl-C/);
    assert.match(await old('set --tag signage volume=12'), /wall +OK +volume=12/);
    for (const id of ['lobby', 'wall']) assert.deepEqual(await simulator.sets(id, 'volume'), [12]);
    await watch.prints(/wall .*volume: \d+ -> 12/);
    await simulator.change('lobby', { volume: 14 });
    assert.match(await old('get lobby volume'), /volume=14/);
    assert.equal((await oldCli(site, 'set', 'lobby', 'volume=999')).status, 2);
  });

  await t.test('schedules and holds', async () => {
    await old('schedule put --name shop --all --weekdays mon-sun --on 0:00 --off 24:00');
    assert.match(await old('schedule list'), /hq +shop/);
    await old('set lobby power=off --hold-until 2h');
    await becomes('lobby', 'OFF');
    await site.state('lobby', ({ hold }) => hold?.until);
    assert.match(await old('schedule show shop'), /lobby .*off until/);
    await old('schedule delete shop');
    await site.state('wall', ({ schedule }) => !schedule);
  });

  await t.test('history and reports', async () => {
    const { events } = await site.query({ events: {} });
    const seqs = (list) => list.slice(0, events.length).map(({ seq }) => seq);
    assert.deepEqual(seqs(jsonLines(await old('history --json'))), seqs(events));
    assert.match(await old('history'), /put_policy p: OK/);
    assert.match(await old('report assets --csv'), /^hq,wall,Wall,samsung-mdc,/m);
    const usage = jsonLines(await old('report usage --json'));
    assert.deepEqual(
      usage.map(({ panel }) => panel),
      ['lobby', 'wall'],
    );
  });

  await t.test('the console lists and switches', async (t) => {
    const web = await Console.prepare(t, broker.url);
    await startOldConsole(web);
    const page = await openPage(t, web);
    await reads(row(page, 'Lobby'), / Off /);
    await link(page, 'Lobby').click();
    await button(page, 'Switch on').click();
    await becomes('lobby', 'ON');
  });
});
