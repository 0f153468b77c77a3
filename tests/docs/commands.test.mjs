import assert from 'node:assert/strict';
import { Shell, adapt, testGuide } from '../support/manual.mjs';
import { freePort } from '../support/program.mjs';

testGuide('reference/commands.md', async (t, page) => {
  const shell = new Shell(t);
  await shell.demo();

  assert.match(await shell.run(page.block('sh', 'status')), /^lobby-1 +OK .*source=hdmi2/m);
  assert.match(await shell.run(page.block('sh', 'policy put')), /stored shop[^]*stored evening/);

  const edits = adapt(page.block('sh', 'panel add'), {
    '192.0.2.23': `127.0.0.1:${await freePort()}`,
  });
  assert.match(await shell.run(edits), /added lobby-3[^]*removed lobby-3[^]*lobby-3/);
});
