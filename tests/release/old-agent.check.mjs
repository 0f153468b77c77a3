// Today's commands and console, against a real agent of 0.1.0.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { agree, button, card, link, openPage, reads, row } from '../browser/browser.mjs';
import { password } from '../support/console.mjs';
import { openNow, store } from '../support/schedules.mjs';
import { output, startOldAgent } from './old-program.mjs';
import { prepareSite } from './releases.mjs';

async function startOldSite(t) {
  const all = await prepareSite(t, '0.1.0', { copies: ['users'] });
  await startOldAgent(all.site);
  await store(all.site, openNow({ target: { tags: ['signage'] } }));
  for (const id of ['lobby', 'wall']) await all.site.state(id, (s) => s.schedule && s.source);
  return all;
}

const needsUpgrade = (feature) => `site hq needs an upgrade to 0.2.0 for ${feature}; it runs 0.1.0`;

test('the commands', async (t) => {
  const { site, simulator } = await startOldSite(t);
  const cli = (line) => site.cli(...line.split(' '));

  await t.test('do what the old agent knows', async () => {
    for (const [line, printed] of [
      ['status', /lobby +Lobby Süd +ONLINE +ON/],
      ['set wall volume=20', /wall +OK +volume=20/],
      ['get wall volume', /volume=20/],
      ['set lobby power=off --hold-until 2h', /lobby +OK +power=OFF/],
      ['schedule show hours', /lobby .*off until/],
      ['schedule put --name shop --tag new --weekdays mon --on 8:00 --off 9:00', /stored shop/],
      ['schedule delete shop', /deleted shop/],
      ['history wall --kind command --cause command', /^TIME.*\n.* set volume=20: OK\n$/],
      ['report usage', /hq +wall .*100\.00%/],
      ['panel export', /^wall,Wall,iiyama-classic,/m],
    ]) {
      assert.match(await output(cli(line)), printed, line);
    }
    assert.deepEqual(await simulator.sets('wall', 'volume'), [20]);
  });

  await t.test('send nothing else, and say what needs the upgrade', async () => {
    const sent = () => site.listener.messages.filter(({ topic }) => /command$/.test(topic)).length;
    await site.listener.client.subscribeAsync('panelfleet-pb/#');
    const before = sent();
    for (const [line, feature] of [
      ['set wall volume=30%', 'percentages'],
      ['set wall light_level=30', 'light_level'],
      ['set wall volume=3 --hold-until 2h', 'holds on settings'],
      ['set --tag signage --except lobby power=off', 'narrowed targets'],
      ['schedule delete hours --dry-run', 'dry runs'],
      ['policy put --name p --all --set volume=5', 'policies'],
      ['maintenance lobby', 'maintenance'],
      ['silence lobby', 'silence'],
      ['release lobby', 'release'],
      ['panel edit lobby --name Foyer', 'inventory edits'],
    ]) {
      const { status, stderr } = await cli(line);
      assert.equal(status, 1, line);
      assert.ok(stderr.includes(needsUpgrade(feature)), `${line}: ${stderr}`);
    }
    await output(cli('get wall volume'));
    assert.equal(sent(), before + 1);
    const { stdout, stderr } = await cli('report on-air --since 1d');
    assert.match(stdout + stderr, /Site hq needs an upgrade to 0\.2\.0/);
  });
});

test('the console', async (t) => {
  const { site, simulator, web } = await startOldSite(t);
  const page = await openPage(t, await web.start());
  const dialog = page.getByRole('dialog');
  const open = (name) => link(page.getByRole('navigation'), name).click();
  const chooseSignage = () =>
    page.getByRole('group', { name: 'Tags', exact: true }).getByLabel('signage').check();
  await page.getByLabel('Name').fill('ada');
  await page.getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');

  await t.test('shows the panels, their alerts and the version', async () => {
    await simulator.change('wall', { temperatures_c: [80] });
    await reads(row(page, 'Wall'), /On Overheat HDMI 1/);
    await page.goto(`${web.url}#/alerts`);
    await reads(page.getByRole('main'), /Overheat .* Wall/);
    await open('Sites');
    await reads(card(page, 'hq'), /Online.* Version 0\.1\.0/);
  });

  await t.test('switches a panel, and shows its history', async () => {
    await open('Fleet');
    await link(page, 'Lobby Süd').click();
    await button(page, 'Switch off').click();
    await simulator.sees('lobby', ({ values }) => values.power !== 'ON');
    await reads(card(page, 'Events'), /Set Power: Off OK by ada/);
  });

  await t.test('says that ending a hold and editing a panel need the upgrade', async () => {
    await button(page, 'End hold').click();
    await agree(page, 'End now');
    await reads(dialog, new RegExp(needsUpgrade('release')));
    assert.equal(
      await dialog.getByRole('list').evaluate((l) => l.scrollHeight - l.clientHeight),
      0,
    );
    await agree(page, 'Close');

    await button(page, 'Edit').click();
    await reads(dialog, /too old for this: it runs 0\.1\.0\. Upgrade it/);
    await agree(page, 'Close');
  });

  await t.test('gives no score, and says why', async () => {
    await open('Reports');
    await reads(page.getByRole('main'), /No score.* Site hq needs an upgrade to 0\.2\.0/);
  });

  await t.test('saves a schedule, after saying that its effect is not known', async () => {
    await open('Schedules');
    await link(page, 'New schedule').click();
    await page.getByLabel('Name', { exact: true }).fill('Shop hours');
    await page.getByRole('radio', { name: 'Leave it' }).check();
    await chooseSignage();
    await button(page, 'Save').click();
    await reads(dialog, /The effect is not known.* needs an upgrade/);
    await agree(page, 'Save');
    const { target } = await site.listener.sees(site.topic('schedule/shop-hours'));
    assert.deepEqual(target, { tags: ['signage'] });
    await page.getByRole('article', { name: 'shop-hours' }).waitFor();
  });

  await t.test('says that a policy needs the upgrade', async () => {
    await open('Policies');
    await link(page, 'New policy').click();
    await page.getByLabel('Name', { exact: true }).fill('Shop floor');
    await chooseSignage();
    await page.getByLabel('Setting to add').selectOption('source');
    await button(page, 'Save').click();
    await reads(page.getByRole('alert'), new RegExp(needsUpgrade('policies')));
  });
});
