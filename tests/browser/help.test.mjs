// The troubleshooting guide in the console, and the links that lead to it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { root } from '../support/program.mjs';
import { startWebhooks } from '../support/receivers.mjs';
import { closedNow, openNow, store } from '../support/schedules.mjs';
import {
  button,
  card,
  closed,
  fitsWidth,
  helpLinks,
  link,
  openPage,
  reads,
  row,
} from './browser.mjs';

const guide = readFileSync(join(root, 'docs/guides/troubleshooting.md'), 'utf8');

async function isAtSection(page, name) {
  await reads(page.locator('h2:focus'), new RegExp(`^${name}$`));
  const { y } = await page.locator('h2:focus').boundingBox();
  assert.ok(y >= -1 && y < 400, `${name} is at ${y}`);
}

test('help', async (t) => {
  const hooks = await startWebhooks(t);
  hooks.answers.chat = 403;
  const panels = ['Door', 'Till', 'Wall'].map((name) => ({
    id: name.toLowerCase(),
    name,
    profile: 'samsung-mdc',
  }));
  const { web, simulator, site } = await startAll(t, panels, {
    config: {
      alerts: { unreachable_after: '0s', no_signal_after: '0s' },
      // A busy machine must not raise alerts of its own.
      timeouts: { reply: '5s', boot: '2s' },
    },
    notify: { gather: '1s', routes: [{ name: 'chat', webhook: hooks.url('chat') }] },
  });
  const page = await openPage(t, web);
  const go = (hash) => page.goto(web.url + hash);
  const follow = async (scope, symptom) => {
    await reads(helpLinks(scope), new RegExp(`^Help: ${symptom}$`));
    await helpLinks(scope).click();
    await isAtSection(page, symptom);
  };

  await t.test("it is the manual's page, with no link that leads nowhere", async () => {
    await row(page, 'Door').waitFor();
    assert.equal(await helpLinks(page).count(), 0);
    await link(page, 'Help').click();
    const article = page.getByRole('article');
    await reads(article, /Connecting panels \(guides\/connecting-panels\.md\)/);
    await page.getByText('/usr/share/doc/panelfleet').waitFor();
    const headings = guide.match(/(?<=^## ).*/gm);
    assert.deepEqual(await article.locator('h2').allInnerTexts(), headings);

    const links = await article.locator('a').evaluateAll((all) => all.map(({ href }) => href));
    const sections = links.slice(0, headings.length);
    assert.ok(links.length > sections.length, 'the guide links from one section to another');
    for (const href of links) assert.ok(sections.includes(href), href);
    for (const heading of headings) {
      await link(page.getByRole('list', { name: 'Symptoms' }), heading).click();
      await isAtSection(page, heading);
    }
  });

  await t.test('it fits a phone', async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    assert.ok(await fitsWidth(page));
    const { x, width } = await link(page, 'Help').boundingBox();
    assert.ok(x + width <= 360);
    await page.setViewportSize({ width: 1360, height: 850 });
  });

  await t.test('a panel that does not answer, wherever it shows', async () => {
    await simulator.unplug('door');
    await go('#/fleet');
    await follow(page, 'It does not answer');
    await go('#/panel?site=hq&id=door');
    await follow(page.locator('.banner'), 'It does not answer');
    await go('#/panel?site=hq&id=door');
    await follow(card(page, 'Events'), 'It does not answer');
    await go('#/alerts');
    await follow(card(page, 'hq'), 'It does not answer');
  });

  await t.test('a route that fails', async () => {
    await go('#/alerts');
    await follow(card(page, 'Who is told'), 'No mail came');
  });

  await t.test('no signal', async () => {
    await simulator.change('till', { signal: false });
    await go('#/panel?site=hq&id=till');
    await follow(page.locator('.banner'), 'It shows the wrong input');
    await simulator.change('till', { signal: true });
  });

  await t.test('a wrong setting, only if it is the source', async () => {
    const banner = page.locator('.banner', { hasText: 'Wrong setting' });
    const want = (set) =>
      site.command({
        put_policy: { name: 'till', target: { panels: ['till'] }, set, report_only: true },
      });
    await want({ mute: true });
    await go('#/panel?site=hq&id=till');
    await banner.waitFor();
    assert.equal(await helpLinks(banner).count(), 0);

    await want({ source: 'hdmi2' });
    await follow(banner, 'It shows the wrong input');
  });

  await t.test('a source that is not taken', async () => {
    await simulator.fault('wall', { ignore_sets: true });
    await go('#/panel?site=hq&id=wall');
    await page.getByRole('combobox', { name: 'Source' }).selectOption('hdmi2');
    await follow(page.locator('.toast'), 'It shows the wrong input');
    await button(page, 'Dismiss').click();
  });

  await t.test('a failed switch of the selection, whose outcomes stay on show', async () => {
    await go('#/fleet');
    await page.getByLabel('Select Wall').check();
    await button(page, 'Switch off').click();
    const dialog = page.getByRole('dialog');
    await reads(helpLinks(dialog), /^Help: It will not go off$/);
    const [tab] = await Promise.all([
      page.context().waitForEvent('page'),
      helpLinks(dialog).click(),
    ]);
    await tab.getByRole('article').waitFor();
    await isAtSection(tab, 'It will not go off');
    await tab.close();

    // The dialog belongs to the page that opened it.
    assert.equal(await dialog.count(), 1);
    await page.goBack();
    await closed(dialog);
  });

  await t.test('the wrong power, by what the schedule wants', async () => {
    await store(site, closedNow({ name: 'closed', target: { panels: ['wall'] } }));
    await go('#/panel?site=hq&id=wall');
    await follow(page.locator('.banner'), 'It will not go off');

    await store(site, openNow({ name: 'open', target: { panels: ['door'] } }));
    await go('#/panel?site=hq&id=door');
    await follow(page.locator('.banner', { hasText: 'Wrong power' }), 'It did not come on');
  });
});
