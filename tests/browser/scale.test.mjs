// The page's work does not grow with the fleet. The benchmark has how long that work takes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { listedNames, reads } from './browser.mjs';
import { openLargeFleet } from './large-fleet.mjs';

test('5,000 panels', async (t) => {
  const { page, allAre, askToSwitchAllOff, confirm } = await openLargeFleet(t, 5000);
  await page.reload();
  await allAre('On');

  await page.evaluate(() => scrollBy(0, 20_000));
  await reads(listedNames(page), /^Screen [34]\d\d /);
  const rows = await page.getByRole('row').count();
  assert.ok(rows > 15 && rows < 50, `${rows} rows exist for a window that shows about 15`);

  await page.getByRole('row').nth(15).focus();
  await page.keyboard.press('End');
  await reads(page.locator(':focus'), /^Screen 5000 /);

  const search = page.getByRole('searchbox');
  await search.pressSequentially('panel-4999');
  await reads(listedNames(page), /^Screen 4999$/);
  await search.fill('');

  await askToSwitchAllOff();
  await confirm();
  await allAre('Off');
});
