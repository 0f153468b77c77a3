import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { openNow, store } from '../support/schedules.mjs';
import { agree, button, card, link, openPage, reads } from './browser.mjs';

const year = new Date().getUTCFullYear() + 1;
const event = (uid, ...lines) => ['BEGIN:VEVENT', `UID:${uid}`, ...lines, 'END:VEVENT'];
const day = (key, date) => `${key};VALUE=DATE:${year}${date}`;

// Its descriptions make it larger than any other request may be.
const longText = `DESCRIPTION:${Array(2000).fill('x'.repeat(70)).join('\r\n ')}`;
const calendar = [
  '\uFEFFBEGIN:VCALENDAR',
  'VERSION:2.0',
  event('a', day('DTSTART', '0501'), 'RRULE:FREQ=YEARLY', 'SUMMARY:May', '  Day', longText),
  event('b', day('DTSTART', '0815'), 'SUMMARY:Mariä Himmelfahrt', longText),
  event('c', day('DTSTART', '0901'), 'SUMMARY:Outing', 'STATUS:CANCELLED'),
  event('d', day('DTSTART', '1224'), day('DTEND', '1227'), 'SUMMARY:Christmas', longText),
  'END:VCALENDAR\r\n',
]
  .flat()
  .join('\r\n');

const holidays = [
  { first: `${year}-05-01`, name: 'May Day', yearly: true },
  { first: `${year}-08-15`, name: 'Mariä Himmelfahrt' },
  { first: `${year}-12-24`, last: `${year}-12-26`, name: 'Christmas' },
];

test('holidays', async (t) => {
  const { site, web } = await startAll(t, [{ id: 'lobby', profile: 'iiyama-modern' }]);
  for (const name of ['shops', 'offices', 'airport']) await store(site, openNow({ name }));
  const page = await openPage(t, web, { hash: '#/schedules', expectedErrors: /status of 400/ });
  const dialog = page.getByRole('dialog').last();
  const stored = (name, check) => site.listener.sees(site.topic(`schedule/${name}`), check);
  const upload = async (text, content) => {
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      button(page, text).click(),
    ]);
    await chooser.setFiles({
      name: 'a.ics',
      mimeType: 'text/calendar',
      buffer: Buffer.from(content),
    });
  };

  // The dialog offers the schedules that the page has when it opens.
  await reads(page.getByRole('article').getByRole('heading'), /^airport offices shops$/);

  await t.test('says what is wrong with a file', async () => {
    await button(page, 'Load holidays').click();
    await upload('Choose an .ics file', 'date,name\n');
    await reads(dialog.getByRole('alert'), /a\.ics was not loaded\..*calendar/i);
  });

  await t.test("loads a year's holidays into several schedules", async () => {
    await upload('Choose an .ics file', calendar);
    await reads(dialog, /3 holidays in a\.ics May Day 1 May, every year Mariä .* 24.+26 Dec/);
    await dialog.getByLabel('shops').check();
    await dialog.getByLabel('offices').check();
    await button(dialog, 'Continue').click();
    await reads(dialog, /shops No panel changes now.* Added 3 holidays.* offices No panel changes/);
    await agree(page, 'Save');

    for (const name of ['shops', 'offices']) {
      assert.deepEqual((await stored(name, (one) => one.exceptions)).exceptions, holidays);
      await reads(page.getByRole('article', { name }), /3 exceptions/);
    }
    assert.equal((await stored('airport')).exceptions, undefined);
  });

  await t.test('loads them into a draft, where they can be changed', async () => {
    await link(page, 'airport').click();
    await upload('Load holidays', calendar);
    await reads(card(page, 'Exceptions'), /Added 3 holidays.* May Day 1 May, every year · Closed/);
    await button(page, 'Remove exception').first().click();
    await button(page, 'Save').click();
    await agree(page, 'Save');
    const { exceptions } = await stored('airport', (one) => one.exceptions);
    assert.deepEqual(exceptions, holidays.slice(1));
  });
});
