// The console's page in Chromium, with 5,000 panels.
import { listedNames, reads } from '../browser/browser.mjs';
import { openLargeFleet } from '../browser/large-fleet.mjs';
import { atMost, median, percentile, shown } from './measure.mjs';
import { withCleanUp } from './rig.mjs';

async function secondsFor(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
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
function keystrokes(search, text) {
  return [...text].map((_, i) => {
    const start = performance.now();
    search.value = text.slice(0, i + 1);
    search.dispatchEvent(new Event('input'));
    search.getBoundingClientRect();
    return performance.now() - start;
  });
}

export function browser(size) {
  const count = size.panels(5000);
  return withCleanUp(async (t) => {
    const { page, allAre, askToSwitchAllOff, confirm } = await openLargeFleet(t, count);
    const loading = await secondsFor(async () => {
      await page.reload();
      await allAre('On');
    });
    const frames = await page.evaluate(scrollFrames);

    const search = page.getByRole('searchbox');
    const letters = await search.evaluate(keystrokes, `panel-${count - 1}`);
    await reads(listedNames(page), new RegExp(`^Screen ${count - 1}$`));
    await search.fill('');

    await askToSwitchAllOff();
    const switching = await secondsFor(confirm);
    return [
      atMost(`The page with ${shown(count)} panels: loading`, loading, 2, 's'),
      atMost('A frame while scrolling, median', median(frames), 34, 'ms', '30 a second'),
      atMost('The same, 95th percentile', percentile(frames, 0.95), 100, 'ms'),
      atMost('A letter typed into the search, median', median(letters), 50, 'ms'),
      atMost('Switching all off, to the last outcome on screen', switching, 10, 's'),
    ];
  });
}
