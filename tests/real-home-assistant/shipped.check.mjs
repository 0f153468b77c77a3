// The blueprints and the dashboard of deploy/home-assistant, and a device's page.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { button, openPage, reads, row } from '../browser/browser.mjs';
import { closedNow, store } from '../support/schedules.mjs';
import { login } from './home-assistant.mjs';
import { Home } from './home.mjs';

const markup = '<b>Café</b> | *bar*';

test('the blueprints and the pages', async (t) => {
  const panels = [
    { id: 'left', name: 'Lobby left', profile: 'benq-st', tags: ['lobby'] },
    { id: 'right', name: 'Lobby right', profile: 'iiyama-classic', tags: ['lobby'] },
    { id: 'wall', name: 'Video wall', profile: 'neovo-qx' },
    { id: 'cafe', name: markup, profile: 'iiyama-classic' },
  ];
  const home = await Home.start(t, panels);
  const { ha, site, simulator } = home;
  const entities = (key, ...ids) => Promise.all(ids.map((id) => home.entity(id, key)));
  const lit = (id, on) => simulator.sees(id, ({ values }) => (values.power === 'ON') === on);

  async function automate(name, input) {
    const use_blueprint = { path: `panelfleet/${name}.yaml`, input };
    await ha.post(`/api/config/automation/config/${name}`, { alias: name, use_blueprint });
    await ha.shows(`automation.${name}`, 'on');
  }

  await t.test('tell of problems', async () => {
    const sensors = [
      ...(await entities('binary_sensor-problem', 'left', 'right', 'cafe')),
      ...(await entities('sensor-last-failure', 'left')),
    ];
    await automate('tell_of_problems', { sensors });
    const told = async () =>
      (await ha.ask('persistent_notification/get')).map((n) => `${n.title}: ${n.message}`);
    const tells = (count) => ha.until('a notification', async () => (await told()).length >= count);

    await site.command({ target: { panels: ['cafe'] }, silence: {} });
    await simulator.change('cafe', { temperatures_c: [80] });
    await home.shows('cafe', 'binary_sensor-problem', 'on');
    await simulator.change('right', { temperatures_c: [80] });
    await tells(1);
    const { detail } = await site.set('left', { volume: 999 });
    await tells(2);
    assert.deepEqual(await told(), [
      'Lobby right: It is overheating. Clear its vents and lower its backlight. Switch it off if ' +
        'the temperature keeps rising.',
      `Lobby left: A command failed: ${detail}`,
    ]);
  });

  await t.test('follow presence', async () => {
    await store(site, closedNow({ target: { panels: ['left'] } }));
    await site.set('right', { power: 'off' });
    await site.command({ target: { panels: ['cafe'] }, maintenance: {} });
    await home.shows('cafe', 'binary_sensor-in-maintenance', 'on');
    await lit('left', false);
    const presence = 'binary_sensor.lobby_presence';
    const sense = (state) => ha.post(`/api/states/${presence}`, { state });
    await sense('off');
    await automate('follow_presence', {
      presence,
      switches: await entities('switch-power', 'left', 'right', 'cafe'),
      resume_buttons: await entities('button-release', 'left', 'cafe'),
      empty_for: { seconds: 1 },
    });

    await sense('on');
    for (const id of ['left', 'right']) await home.shows(id, 'switch-power', 'on');
    await home.shows('left', 'binary_sensor-on-hold', 'on');
    await sense('off');
    for (const id of ['left', 'right']) await lit(id, false);
    await home.shows('left', 'binary_sensor-on-hold', 'off');
    assert.deepEqual(await simulator.sets('cafe', 'power'), []);
    assert.ok((await site.state('cafe')).maintenance);
  });

  // The logos of brands come from a service that is not running.
  const page = await openPage(t, { url: ha.url }, { expectedErrors: /status of 40[34]/ });
  // Its pages also ask integrations that are not loaded, and do not catch the refusal.
  await page.addInitScript(() => {
    globalThis.addEventListener('unhandledrejection', (event) => {
      if (event.reason?.code === 'unknown_command') event.preventDefault();
    });
  });
  await page.getByRole('textbox', { name: 'Username' }).fill(login.username);
  await page.getByRole('textbox', { name: 'Password' }).fill(login.password);
  await button(page, 'Log in').click();
  await page.locator('ha-sidebar').waitFor();
  async function picture(name) {
    if (!process.env.SCREENSHOTS) return;
    await page.waitForTimeout(2000);
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  }

  await t.test('the dashboard', async () => {
    await site.set('wall', { power: 'on' });
    await page.goto(`${ha.url}/panelfleet-screens/screens`);
    await reads(row(page, 'Lobby left'), /Off hours On, \w+ \d\d:\d\d/);
    await reads(row(page, 'Video wall'), /On \(assumed\)/);
    await reads(row(page, markup), /In maintenance/);
    await reads(page.locator('ha-markdown li'), /It is overheating\. Clear its vents/);

    const press = (name) =>
      page.locator('hui-button-card').getByText(name, { exact: true }).click();
    await press('On');
    await reads(row(page, 'Lobby left'), /On hours \(on hold\)/);
    await site.set('left', { volume: 999 });
    await reads(page.locator('ha-markdown li'), /Lobby left: A command failed: volume/);
    await picture('dashboard');
    await press('Resume');
    await lit('left', false);
    await press('Off');
    await lit('right', false);
  });

  await t.test("a device's page", async () => {
    await page.setViewportSize({ width: 1500, height: 1400 });
    for (const id of ['left', 'wall']) {
      await page.goto(`${ha.url}/config/devices/device/${(await ha.device(id)).id}`);
      for (const text of ['Resume schedule', 'Next switch', 'Last failure', 'Mute']) {
        await page.getByText(text, { exact: true }).first().waitFor();
      }
      await picture(`device-${id}`);
    }
  });

  await t.test('the dashboard says that a site is offline', async () => {
    await page.goto(`${ha.url}/panelfleet-screens/screens`);
    await site.agent.stop();
    await reads(page.locator('ha-markdown li'), /^Panelfleet hq: The site is offline/);
  });
  home.assertQuietLog();
});
