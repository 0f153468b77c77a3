// The real program of release 0.1.0, which tests/release/run builds.
import assert from 'node:assert/strict';
import { run, start } from '../support/program.mjs';

export const oldProgram = process.env.PANELFLEET_OLD;
assert.ok(oldProgram, 'run tests/release/run, or set PANELFLEET_OLD to the program of 0.1.0');
assert.match((await run(oldProgram, ['--version'])).stdout, / 0\.1\.0$/m);

/** Like `site.cli`. */
export const oldCli = (site, ...args) => run(oldProgram, [...args, '--config', site.configFile]);

/** Returns once the site is online. */
export async function startOldAgent(site) {
  site.agent = start(site.t, oldProgram, ['agent', '--config', site.configFile]);
  await site.listener.sees(site.topic('health'), ({ version }) => version === '0.1.0');
  await site.status('online');
}

export async function startOldConsole(web) {
  web.program = start(web.t, oldProgram, ['console', '--config', web.configFile]);
  await web.program.prints(/the console is at/);
}

/** Returns the output of a command that must succeed. */
export async function output(running) {
  const { status, stdout, stderr } = await running;
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}
