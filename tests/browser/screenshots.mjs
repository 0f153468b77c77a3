// Makes the manual's pictures in docs/images again, from a simulated fleet:
//   node tests/browser/screenshots.mjs
import { join } from 'node:path';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { startConsole } from '../support/console.mjs';
import { root } from '../support/program.mjs';
import { store } from '../support/schedules.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';
import { button, card, link, openPage, reads, row } from './browser.mjs';

const panels = [
  ['Boardroom', 'RP8603', 'meeting'],
  ['Cafe menu, drinks', 'iiyama-classic', 'cafe'],
  ['Cafe menu, food', 'iiyama-classic', 'cafe'],
  ['Lift hall', 'philips-sicp', 'lobby'],
  ['Lobby left', 'ST5502S', 'lobby'],
  ['Lobby right', 'ST5502S', 'lobby'],
  ['Reception desk', 'sharp-nec', 'lobby'],
  ['Shop window left', 'QM55B', 'window'],
  ['Shop window right', 'lg-signage', 'window'],
].map(([name, profile, tag], i) => ({
  id: `screen-${i + 1}`,
  name,
  profile,
  tags: [tag],
}));

const weekdays = ['mon', 'tue', 'wed', 'thu', 'fri'];
const schedules = [
  {
    name: 'opening-hours',
    title: 'Opening hours',
    target: { tags: ['lobby', 'cafe'] },
    windows: [
      { days: weekdays, on_at: '07:30', off_at: '19:00' },
      { days: ['sat', 'sun'], on_at: '09:00', off_at: '17:00' },
    ],
    exceptions: [{ name: 'Christmas', first: '2026-12-25', last: '2026-12-26', yearly: true }],
    enforce: true,
  },
  {
    name: 'shop-windows',
    title: 'Shop windows',
    target: { tags: ['window'] },
    windows: [{ on_at: '06:00', off_at: '23:00' }],
  },
];

/** Where it is within the opening hours now, so that the panels are on whenever this runs. */
const timezone = ['Europe/London', 'America/Chicago', 'Pacific/Auckland', 'Asia/Singapore'].find(
  (timeZone) => /^(09|1[0-6])/.test(new Date().toLocaleTimeString('en-GB', { timeZone })),
);

test('screenshots', async (t) => {
  const broker = await startBroker(t);
  const simulator = await startSimulator(t, panels);
  const config = {
    ...simulator.config,
    inventory_editable: true,
    alerts: { unreachable_after: '0s' },
  };
  const inventory = 'id,name,profile,address\n';
  const site = await startSite(t, { url: broker.url, inventory, config });
  const web = await startConsole(t, broker.url);
  const page = await openPage(t, web, { timezoneId: timezone });
  const save = async (name, height) => {
    await page.setViewportSize({ width: 1360, height });
    await page.mouse.move(0, 0);
    const path = join(root, `docs/images/${name}.png`);
    await page.screenshot({ path, animations: 'disabled' });
  };

  await button(card(page, 'First steps'), 'Import').waitFor();
  await save('add-panels', 480);

  await site.command({ put_panels: simulator.panels });
  for (const { id } of panels) await site.state(id);
  for (const schedule of schedules) await store(site, { ...schedule, timezone });
  await site.set('screen-1', { power: 'off' });
  await simulator.unplug('screen-4');
  await reads(row(page, 'Lift hall'), /Unreachable/);
  await reads(page.getByRole('navigation'), /Alerts 2/);
  await save('fleet', 900);

  await link(page, 'Lobby left').click();
  await card(page, 'History').getByRole('radio', { name: '1 h' }).check();
  await card(page, 'History').locator('canvas').first().waitFor();
  await save('panel', 940);

  await link(page, 'Schedules').click();
  await page.getByRole('article', { name: 'Opening hours' }).waitFor();
  await save('schedules', 480);
});
