// Searching a range of addresses.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { until } from '../support/program.mjs';
import { agree, button, listedNames, reads, type } from './browser.mjs';
import { serve, startEditable } from './editable-site.mjs';

test('finding panels', async (t) => {
  const { at, page, dialog, simulator } = await startEditable(
    t,
    [
      { id: 'a', profile: 'iiyama-classic' },
      { id: 'b', profile: 'neovo-qx' },
    ],
    (at) => `name,profile,address\nAtrium,iiyama-classic,${at('a')}\n`,
    { expectedErrors: /status of 400/, config: { timeouts: { reply: '1s' } } },
  );
  // The rest of the range is silent. From the third step on, nothing may be asked.
  const port = at('b').split(':')[1];
  const asked = new Set();
  for (let host = 2; host <= 40; host++) {
    await serve(t, `127.0.0.${host}`, port, () => asked.add(host));
  }

  await button(page, 'Find panels').click();
  await type(dialog, 'Addresses', `127.0.0.40-1:${port}`);
  await agree(page, 'Search');
  await reads(dialog.getByRole('alert'), /Cannot search.*goes upward/);

  await type(dialog, 'Addresses', `${at('a')}, 127.0.0.1-40:${port}`);
  await agree(page, 'Search');
  // A silent port is asked in each of seven framings, at three ids.
  const afterStep = (pattern) => reads(dialog.getByRole('status'), pattern, 90_000);
  await afterStep(/^Searching: 16 of 41 addresses asked, 2 panels found/);
  await until('the second step', () => asked.has(16));
  await agree(page, 'Stop');
  await afterStep(/^Stopped: 32 of 41/);
  assert.equal(Math.max(...asked), 31);
  await reads(dialog.getByRole('listitem'), /Atrium .* Listed/);
  assert.deepEqual((await simulator.inspect('b')).sets, []);

  await dialog.getByLabel(`Name of ${at('b')}`).fill('Window');
  await agree(page, 'Add 1 panel');
  await reads(listedNames(page), /^Atrium Window$/);
});
