// The on-air report and the history, on a real agent whose database holds last month.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { seesMetric } from '../support/central.mjs';
import { startConsole } from '../support/console.mjs';
import { jsonLines, panelfleet, run } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';
import { button, card, fitsWidth, openPage, reads } from './browser.mjs';

const hour = 3_600_000;
const now = new Date();
// A zone without daylight saving, so every day is the same, and where no month ends within the hour.
const [timezoneId, ahead] =
  now.getUTCHours() === 14 ? ['Asia/Singapore', 8 * hour] : ['Asia/Tokyo', 9 * hour];
const local = new Date(now.getTime() + ahead);
const monthStart = Date.UTC(local.getUTCFullYear(), local.getUTCMonth() - 1) - ahead;
const month = new Date(monthStart + ahead).toISOString().slice(0, 7);

const shops = { window: 'Bremen', till: 'Bremen', door: '=Köln <b>', menu: '=Köln <b>' };
const panels = Object.keys(shops).map((id) => ({
  id,
  name: `The ${id}`,
  profile: 'iiyama-classic',
}));

/**
 * On the first 20 days each panel is wanted on from 08:00 to 18:00. No agent runs on the 10th, the
 * door stays dark on five days, and the till is unreachable for four hours.
 */
function lastMonthAsSql() {
  const at = (day, hours) => monthStart + ((day - 1) * 24 + hours) * hour;
  const [online, offline, on, off] = [1, 3, 4, 5];
  const changes = [];
  const wanted = [];
  for (const { id } of panels) {
    changes.push([at(1, 0), id, online], [at(1, 0), id, off]);
    wanted.push(`('${id}', ${at(1, 0)}, 2)`);
    for (let day = 1; day <= 20; ++day) {
      wanted.push(`('${id}', ${at(day, 8)}, 1)`, `('${id}', ${at(day, 18)}, 2)`);
      if (day === 10 || (id === 'door' && day > 15)) continue;
      changes.push([at(day, 8), id, on], [at(day, 18), id, off]);
    }
  }
  changes.push([at(3, 9), 'till', offline], [at(3, 13), 'till', online], [at(3, 13), 'till', on]);
  const rows = changes
    .sort(([a], [b]) => a - b)
    .map(([t, id, to], i) => `(${i + 1}, ${t}, '${id}', ${to})`);
  return `DELETE FROM changes; DELETE FROM records; DELETE FROM events;
    INSERT INTO changes VALUES ${rows}; INSERT INTO wanted VALUES ${wanted};
    UPDATE site SET last_seq = 1000, published_seq = 1000;
    INSERT INTO runs VALUES (${at(1, 0)}, ${at(10, 0)}), (${at(11, 0)}, ${at(21, 0)});`;
}

async function startWithLastMonth(t) {
  const broker = await startBroker(t);
  const simulator = await startSimulator(t, panels);
  const [header, ...rows] = simulator.inventory.trim().split('\n');
  const more = (row) => `${row},${shops[row.split(',')[0]]},${row.startsWith('window') ? 250 : ''}`;
  const inventory = [`${header},Shop,Watts`, ...rows.map(more), ''].join('\n');
  const site = await startSite(t, { url: broker.url, inventory, config: simulator.config });
  for (const { id } of panels) await site.state(id);
  await site.agent.stop('SIGTERM');
  await site.status('offline');
  const { status, stderr } = await run('sqlite3', [site.database], { input: lastMonthAsSql() });
  assert.equal(status, 0, stderr);
  site.startAgent();
  await site.status('online');
  const web = await startConsole(t, broker.url);
  await seesMetric(web, 'agent_up{site="hq"} 1');
  return { site, web };
}

test('reports', async (t) => {
  const { site, web } = await startWithLastMonth(t);
  const page = await openPage(t, web, {
    hash: '#/reports',
    timezoneId,
    expectedErrors: /status of 400/,
  });
  const terminal = async (...args) => {
    const all = ['report', 'on-air', '--period', 'last-month', '--config', site.configFile];
    const { status, stdout, stderr } = await run(panelfleet, [...all, ...args], {
      env: { TZ: timezoneId },
    });
    assert.equal(status, 0, stderr);
    return stdout;
  };
  const priced = ['--watts', '100', '--price', '0.3'];

  await t.test('last month has its totals, its worst panels and its energy', async () => {
    await page.getByLabel('Period').selectOption('Last month');
    await reads(
      card(page, 'Totals'),
      /^On air 88\.3% of 800\.0 h wanted Missed 6\.8% .* Unknown 5\.0%/,
    );
    await reads(card(page, 'The worst panels'), /The door 70\.0% .* The till 93\.0% /);
    await page.getByText('No energy for 3 of 4 panels').waitFor();
    await page.getByLabel('Default watts').fill('100');
    await page.getByLabel('Price of a kWh').fill('0,3');
    await reads(
      card(page, 'Totals'),
      /estimated 99\.1 kWh 706\.0 h on, costing 29\.73 .* 146\.3 kWh/,
    );
  });

  await t.test('the terminal has the same figures', async () => {
    const text = await terminal(...priced);
    assert.match(text, /On air +88\.3% of the 800\.0 h wanted\nMissed +6\.8%.*\nUnknown +5\.0%/);
    assert.match(text, /estimated 99\.1 kWh, costing 29\.73\n.* 146\.3 kWh/);
    const [bremen] = jsonLines(await terminal('--by', 'fleet', '--label', 'Shop=bremen', '--json'));
    assert.deepEqual([bremen.panels, bremen.on_air], [2, 0.94]);
  });

  await t.test('the file is named after the month, with labels and decimal commas', async () => {
    await page.getByLabel('decimal mark').selectOption('comma');
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Download CSV').click(),
    ]);
    assert.equal(file.suggestedFilename(), `panelfleet-on-air-${month}.csv`);
    const csv = readFileSync(await file.path(), 'utf8');
    assert.match(csv, /^hq;door;The door;;0,7;0,25;0,05;200;140;.*;'=Köln <b>;\r$/m);
    assert.equal(csv, `\uFEFF${await terminal(...priced, '--csv', '--decimal-comma')}`);
  });

  await t.test('it groups by a label, and prints on one page', async () => {
    await page.getByLabel('A row for each').selectOption('Shop');
    await reads(card(page, 'By shop'), /=Köln <b> 2 82\.5% .* Bremen 2 94\.0% .* Total 4 88\.3% /);
    await button(page, 'Light or dark').click();
    const pdf = await page.pdf({ format: 'A4' });
    assert.equal(pdf.toString('latin1').match(/\/Type \/Page\b/g).length, 1);
    await button(page, 'Light or dark').click();
    await page.getByRole('link', { name: 'Bremen' }).click();
    await reads(card(page, 'By panel'), /The till .* The window .* Total 94\.0% /);
    await page.setViewportSize({ width: 390, height: 800 });
    assert.ok(await fitsWidth(page));
    await page.setViewportSize({ width: 1360, height: 850 });
  });

  await t.test('a bad number is named', async () => {
    await page.getByLabel('Default watts').fill('lots');
    await page.getByText("'lots' is not a draw in watts").waitFor();
    await page.getByLabel('Default watts').fill('');
  });

  await t.test('the history is newest first, with the user, to its end', async () => {
    for (let volume = 1; volume <= 30; ++volume) {
      await site.command({ target: { all: true }, set: { volume }, user: 'anna' });
    }
    const put = (off_at) => {
      const hours = { name: 'hours', target: { all: true }, windows: [{ on_at: '00:00', off_at }] };
      return site.command({ put_schedule: hours, user: 'bob' });
    };
    await put('24:00');
    await put('23:59');
    await page.goto(`${web.url}#/reports?report=history`);
    const rows = card(page, 'Events').locator('tbody tr');
    await page.getByLabel('User').fill('bob');
    await reads(rows.first(), /Put schedule .*added daily on 00:00 off 23:59 bob/);
    await page.getByLabel('User').fill('');
    await reads(rows.nth(99), /./);

    await page.getByLabel('User').fill('anna');
    await reads(rows.first(), /Set Volume: 30 OK anna/);
    await button(page, 'Show older').click();
    await page.getByText('No older events.').waitFor();
    assert.equal(await rows.count(), 120);
    await reads(rows.last(), /Set Volume: 1 OK anna/);
    await page.getByLabel('Kind').selectOption('Alerts');
    await page.getByText('Nothing to report').waitFor();
  });
});
