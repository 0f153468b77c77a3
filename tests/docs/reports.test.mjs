import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Page, Shell, testGuide } from '../support/manual.mjs';

testGuide('guides/reports.md', async (t, guide) => {
  const shell = new Shell(t);
  const type = (words) => shell.run(guide.block('sh', words));
  const file = (name) => readFileSync(join(shell.cwd, name), 'utf8');
  await shell.demo();
  await shell.run('panelfleet panel edit --tag window --label shop=Bremen');
  await shell.run('panelfleet set lobby-1 volume=7');

  assert.match(await type('label:shop'), /^window-1 [^]*^Bremen +2 /m);
  assert.match(await type('--watts'), /^Energy +an estimated .* kWh, costing/m);
  assert.match(await type('history'), /command by .* set volume=7: OK/);
  await type('--csv');
  assert.match(file('assets.csv'), /^demo,lobby-1,Lobby left,benq-st,/m);
  assert.match(file('usage.csv'), /^demo;lobby-1;.*\d,\d/m);
});

test('the reference explains every figure of a report', async (t) => {
  const shell = new Shell(t);
  await shell.demo();
  const { text } = new Page('reference/reports.md');
  for (const report of ['on-air', 'usage']) {
    const [header] = (await shell.run(`panelfleet report ${report} --csv`)).match(/site,panel,.*/);
    const unexplained = header.split(',').filter((column) => !text.includes(`\`${column}\``));
    assert.deepEqual(unexplained, report === 'usage' ? ['name'] : ['name', 'tags']);
  }
});
