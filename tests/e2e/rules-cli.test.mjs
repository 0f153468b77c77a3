// The terminal's side of policies, dry runs, holidays, holds and narrowed targets.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { listen } from '../support/broker.mjs';
import { jsonLines, until } from '../support/program.mjs';
import { closedNow, openNow, startFleet, store } from '../support/schedules.mjs';

const panels = [
  { id: 'door', profile: 'iiyama-classic', tags: ['shop'] },
  { id: 'window-1', profile: 'benq-st', tags: ['shop', 'window'] },
  { id: 'window-2', profile: 'benq-st', tags: ['shop', 'window', 'spare'] },
];

async function startShop(t) {
  const fleet = await startFleet(t, panels);
  const { site } = fleet;
  for (const { id } of panels) await site.state(id, ({ power }) => power === 'ON');
  /** Runs the words of `line`, and then `more` as they are, and checks the exit status. */
  const expecting =
    (status) =>
    async (line, ...more) => {
      const ran = await site.cli(...line.split(' '), ...more);
      assert.equal(ran.status, status, `${line}\n${ran.stdout}${ran.stderr}`);
      return ran;
    };
  const cli = expecting(0);
  const prints = (line, pattern) => {
    let last;
    const matches = async () => pattern.test((last = (await cli(line)).stdout));
    return until(() => `${pattern} in:\n${last}`, matches);
  };
  const file = (name, content) => {
    const path = join(site.folder, name);
    writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
    return path;
  };
  const commands = () => site.listener.all(site.topic('command'));
  return { ...fleet, cli, fails: expecting(1), refuses: expecting(2), prints, file, commands };
}

describe('rules in the terminal', { concurrency: 3 }, () => {
  test('history tells an edit in words', async (t) => {
    const { cli, prints } = await startShop(t);
    await cli('schedule put --name hours --panel door --on 8:00 --off 18:00 --weekdays mon-fri');
    await cli('schedule put --name hours --panel door --on 9:00 --off 18:00 --closed 2099-12-24');
    await prints(
      'history',
      /windows: removed mon-fri on 08:00 off 18:00; added daily on 09:00 off 18:00; exceptions: added 2099-12-24: closed\)/,
    );
    await cli('policy put --name floor --all --set volume=3');
    await cli('policy put --name floor --tag shop,window --set volume=4 --from 8:00 --to 9:00');
    await prints(
      'history',
      /target: all -> tag shop, tag window; set: volume=3 -> volume=4; during: added daily 08:00 to 09:00\)/,
    );
  });

  test('a policy is stored, shown panel by panel, replaced and deleted', async (t) => {
    const { simulator, cli, refuses, prints, file } = await startShop(t);
    const put = 'policy put --name floor --tag shop --except-tag spare --set source=hdmi2';
    const stored = await cli(put, '--title', 'Shop floor');
    assert.match(stored.stdout, /^hq: stored floor\n1 gets source=hdmi2 now\n/);
    await simulator.sees('window-1', ({ values }) => values.source === 'hdmi2');
    await prints(
      'policy show floor',
      /source +complies +1 +window-1\nsource +lacks it +1 +door\n$/,
    );
    assert.deepEqual(await simulator.sets('window-2', 'source'), []);
    await prints(
      'policy list',
      /floor +Shop floor +tag shop; except tag spare +source=hdmi2 +always/,
    );

    const yaml = 'name: floor\ntarget: {tags: window}\nset: {source: hdmi2}\nreport_only: yes\n';
    const path = file('floor.yaml', yaml);
    assert.match((await cli('policy put', path)).stdout, /replaces .*report_only: false -> true/);
    await prints('policy show floor', /source +differs +1 +window-2\n/);
    await prints(
      'status',
      /WRONG_SETTING[^]*\nwindow-2: .*source is hdmi1, though .*floor.* wants hdmi2/,
    );
    await prints('status window-2', /wanted source +hdmi2, by policy:floor/);

    for (const [flags, cause] of [
      ['--set power=on', /power cannot be set here/],
      ['--set volume=loud', /INVALID.*loud/],
      ['--set volume=loud --dry-run', /INVALID.*loud/],
      ['--set volume=1 --from 25:00', /during\[0\].from/],
    ]) {
      assert.match((await refuses(`policy put --name floor --all ${flags}`)).stderr, cause);
    }
    assert.match((await cli('policy delete floor --dry-run')).stdout, /^hq: would delete floor\n/);
    assert.equal(jsonLines((await cli('policy show floor --json')).stdout)[0].report_only, true);
    await cli('policy delete floor');
    await prints('policy list', /^There is no policy/);
  });

  test('a timed policy dims a mixed group with one value', async (t) => {
    const { site, cli, prints } = await startShop(t);
    await cli('policy put --name dim --all --weekdays daily --set light_level=40');
    for (const { id } of panels) await site.state(id, (state) => state.light_level === 40);
    await prints('policy show dim', /00:00 to 24:00[^]*light_level +complies +3 /);
  });

  test('a dry run says what the real run then does, and sends no command', async (t) => {
    const { site, simulator, becomes, cli, file, commands } = await startShop(t);
    await store(site, openNow());
    const target = { tags: ['window', 'windwo'] };
    const path = file('late.json', closedNow({ name: 'late', priority: 1, target }));
    const effect = '2 go off now; 2 pass from `hours`\nOff: window-1, window-2\n';

    const dry = await cli('schedule put --dry-run', path);
    assert.equal(dry.stdout, `hq: would store late\n${effect}`);
    assert.match(dry.stderr, /^warning: no panel has the tag 'windwo' \(did you mean window\?\)/);
    assert.equal(commands().length, 1);
    assert.equal((await simulator.inspect('window-1')).values.power, 'ON');
    assert.doesNotMatch((await cli('schedule list')).stdout, /late/);

    assert.equal((await cli('schedule put', path)).stdout, `hq: stored late\n${effect}`);
    for (const id of ['window-1', 'window-2']) {
      await site.state(id, ({ power }) => power && power !== 'ON');
    }
    const { stdout } = await cli('schedule delete late --dry-run');
    assert.match(stdout, /^hq: would delete late\n2 come on now; 2 pass to `hours`\n/);
    const [result] = jsonLines((await cli('schedule delete late --json')).stdout);
    assert.deepEqual(result.effect.groups[0].panels, ['window-1', 'window-2']);
    await becomes('window-1', 'ON');
  });

  test("a calendar's holiday closes the shop today", async (t) => {
    const { becomes, cli, prints, file } = await startShop(t);
    const today = new Date().toISOString().slice(0, 10).replaceAll('-', '');
    const event = `DTSTART;VALUE=DATE:${today}\nDURATION:P2D\nSUMMARY:Founder's day`;
    const ics = file('a.ics', `BEGIN:VCALENDAR\nBEGIN:VEVENT\n${event}\nEND:VEVENT\nEND:VCALENDAR`);
    const put = 'schedule put --name hours --panel door --on 0:00 --off 24:00 --timezone UTC';
    const { stdout, stderr } = await cli(put, '--holidays', ics);
    assert.match(stdout, /1 goes off now/);
    assert.match(stderr, /a\.ics: Added 1 holiday\n/);
    await becomes('door', 'OFF');
    await prints('schedule show hours', /exception .*: closed \(Founder's day\)/);
    assert.match((await cli(put, '--holidays', ics)).stdout, /same as the stored `hours`/);
  });

  test('holds, maintenance and silence show in status until they are released', async (t) => {
    const { site, simulator, cli, refuses, prints } = await startShop(t);
    await store(site, openNow());
    await cli('policy put --name quiet --all --set volume=5');
    await cli('set door power=off --hold-until 30m');
    await cli('set window-1 volume=9 --hold-until 2h');
    await cli('maintenance window-2 --until 1d --note', 'new bracket');
    await cli('silence --tag window --alert no_signal');
    await prints('status', /door .* OFF until .*\nwindow-1 .* volume until .* NO_SIGNAL\n/);
    await prints('status window-2', /maintenance until [^]*maintenance note +new bracket/);
    await prints(
      'policy show quiet',
      /decided by hold +1 +window-1\n.*in maintenance +1 +window-2/,
    );
    assert.match(
      (await refuses('silence door --alert hot')).stderr,
      /'hot' is none of .*NO_SIGNAL/,
    );
    assert.match((await refuses('maintenance door --until 2020-01-01')).stderr, /has passed/);
    assert.match((await refuses('release')).stderr, /which panels/);

    await cli('release --all');
    for (const { id } of panels) {
      await simulator.sees(id, ({ values }) => values.power === 'ON' && values.volume === 5);
    }
    await prints('status', /^(?![^]*(HOLD|SILENCED))PANEL/);
  });

  test('every selection narrows, and a misspelt exception sends nothing', async (t) => {
    const { cli, refuses, commands } = await startShop(t);
    const chosen = async (line) => {
      const rows = jsonLines((await cli(`${line} --json`)).stdout);
      return [...new Set(rows.map(({ panel }) => panel))].sort().join(' ');
    };
    for (const line of ['status', 'history', 'report assets', 'report usage']) {
      assert.equal(await chosen(`${line} --with-tag window --except-tag spare`), 'window-1', line);
      assert.equal(await chosen(`${line} --tag shop --except window-1`), 'door window-2', line);
    }
    assert.equal(await chosen('set --all --except door,window-1 volume=30%'), 'window-2');
    assert.equal(await chosen('get --tag shop --except-tag window volume'), 'door');

    for (const [flags, cause] of [
      ['--all --except-tag spar', /did you mean 'spare'/],
      ['--all --except dor', /did you mean 'door'/],
      ['--all --except-tag shop', /no panel is left/],
      ['--except door', /which panels/],
    ]) {
      assert.match((await refuses(`set power=off ${flags}`)).stderr, cause);
    }
    assert.equal(commands().length, 2);
  });

  test('a site on 0.1.0 is sent nothing new, and still gets a plain schedule', async (t) => {
    const { broker, cli, fails } = await startShop(t);
    const old = await listen(t, broker.url, { filter: 'panelfleet/+/+' });
    for (const [topic, payload] of [
      ['panel/a/info', { id: 'a', tags: ['shop', 'window'] }],
      ['panel/a/state', { link: 'ONLINE' }],
      ['health', { version: '0.1.0', panels: 1 }],
      ['status', 'online'],
    ]) {
      await old.publish(`panelfleet/old/${topic}`, payload, { retain: true });
    }
    const hours = 'schedule put --name hours --all --on 0:00 --off 24:00';
    for (const [line, feature] of [
      ['set --all --except-tag spare volume=3', 'narrowed targets'],
      ['set --all volume=3%', 'percentages'],
      ['set --all volume=3 --hold-until 1h', 'holds on settings'],
      ['maintenance --all', 'maintenance'],
      ['silence --all', 'silence'],
      ['release --all', 'release'],
      ['policy put --name p --all --set volume=3', 'policies'],
      [`${hours} --dry-run`, 'dry runs'],
      [`${hours} --title Hours`, 'titles'],
      [`${hours} --with-tag window`, 'narrowed targets'],
    ]) {
      const { stdout, stderr } = await fails(`${line} --site all`);
      const complaint = `site old needs an upgrade to 0.2.0 for ${feature}; it runs 0.1.0`;
      assert.ok(stderr.includes(complaint), stderr);
      assert.match(stdout, /^hq[: ]/m);
    }

    const put = cli(`${hours} --site all`);
    const { id } = await old.sees('panelfleet/old/command');
    await old.publish('panelfleet/old/result', { id, outcome: 'OK', total: 1 });
    assert.match((await put).stdout, /old: stored hours\n[^]*That does not count old\n/);
    assert.equal(old.all('panelfleet/old/command').length, 1);
    const asked = old.messages.filter(({ topic }) => /\/(old\/query|all\/)/.test(topic));
    assert.deepEqual(asked, []);
  });
});
