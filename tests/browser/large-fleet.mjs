// A console with thousands of panels, for the test of its scale and for the benchmark.
import { startAll } from '../support/console.mjs';
import { button, openPage, reads } from './browser.mjs';

const timeout = 180_000;

/** Returns once the page shows every panel as on. */
export async function openLargeFleet(t, size) {
  // Chains of ten keep the sockets within the usual limit on descriptors.
  const panels = Array.from({ length: size }, (_, i) => ({
    id: `panel-${i + 1}`,
    name: `Screen ${i + 1}`,
    profile: 'iiyama-classic',
    line: `line-${Math.floor(i / 10)}`,
    tags: [`floor-${i % 50}`],
  }));
  const config = {
    poll: { status: '1h', health: '1h', settings: '1h' },
    timeouts: { reply: '20s' },
  };
  const { web } = await startAll(t, panels, { config, timeout });
  const page = await openPage(t, web);
  const all = size.toLocaleString('en');
  const allAre = (state) =>
    reads(page.getByRole('group', { name: 'Counts' }), new RegExp(`${state} ${all}`), timeout);
  await allAre('On');

  return {
    page,
    allAre,
    async askToSwitchAllOff() {
      await page.getByLabel('Select all listed panels').check();
      await button(page, 'Switch off').click();
    },
    /** Returns once the last outcome is on screen. */
    async confirm() {
      await button(page.getByRole('dialog'), 'Switch off').click();
      await page.getByText(`${all} done`, { exact: true }).waitFor({ timeout });
    },
  };
}
