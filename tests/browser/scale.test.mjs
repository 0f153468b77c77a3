// Checks that the page's work does not grow with the fleet, and prints how long that work takes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { button, listedNames, openPage, reads } from './browser.mjs';

const size = 5000;
// Chains of ten keep the sockets within the usual limit on descriptors.
const panels = Array.from({ length: size }, (_, i) => ({
  id: `panel-${i + 1}`,
  name: `Screen ${i + 1}`,
  profile: 'iiyama-classic',
  line: `line-${Math.floor(i / 10)}`,
  tags: [`floor-${i % 50}`],
}));

async function timed(t, what, work) {
  const start = performance.now();
  await work();
  t.diagnostic(`${what}: ${Math.round(performance.now() - start)} ms`);
}

function spread(times) {
  const sorted = times.sort((a, b) => a - b);
  const at = (share) => sorted[Math.floor(share * (sorted.length - 1))].toFixed(1);
  return `median ${at(0.5)} ms, 95% within ${at(0.95)} ms`;
}

/** In the page: the time from frame to frame while it scrolls by two rows a frame. */
async function scrollFrames() {
  const times = [];
  let last = await new Promise(requestAnimationFrame);
  while (times.length < 180) {
    scrollBy(0, 108);
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times;
}

/** In the page: the time to filter and lay out the list after each letter. */
function keystrokes(search) {
  const text = 'panel-4999';
  return [...text].map((_, i) => {
    const start = performance.now();
    search.value = text.slice(0, i + 1);
    search.dispatchEvent(new Event('input'));
    search.getBoundingClientRect();
    return performance.now() - start;
  });
}

test('5,000 panels', async (t) => {
  const config = {
    poll: { status: '1h', health: '1h', settings: '1h' },
    timeouts: { reply: '20s' },
  };
  const { web } = await startAll(t, panels, { config, timeout: 180_000 });
  const page = await openPage(t, web);
  const counts = page.getByRole('group', { name: 'Counts' });
  await reads(counts, /On 5,000/);

  await timed(t, 'loading', async () => {
    await page.reload();
    await reads(counts, /On 5,000/);
  });
  t.diagnostic(`a frame while scrolling: ${spread(await page.evaluate(scrollFrames))}`);
  assert.ok((await page.getByRole('row').count()) < 50);

  await page.getByRole('row').nth(15).focus();
  await page.keyboard.press('End');
  await reads(page.locator(':focus'), /^Screen 5000 /);

  const search = page.getByRole('searchbox');
  t.diagnostic(`a letter of a search: ${spread(await search.evaluate(keystrokes))}`);
  await reads(listedNames(page), /^Screen 4999$/);
  await search.fill('');

  await page.getByLabel('Select all listed panels').check();
  await button(page, 'Switch off').click();
  await timed(t, 'switching off all', async () => {
    await button(page.getByRole('dialog'), 'Switch off').click();
    await page.getByText('5,000 done', { exact: true }).waitFor({ timeout: 180_000 });
  });
  await reads(counts, /Off 5,000/);
});
