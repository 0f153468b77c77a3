// A site in which everything can be made to fail: panels, broker, connection, disk and agent.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Broker } from '../support/broker.mjs';
import { build, panelfleet, start } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';
import { Disk } from './disk.mjs';
import { Proxy } from './proxy.mjs';

/** A sanitizer takes memory of its own, so caps and figures mean nothing under one. */
export const sanitized = /^PANELFLEET_SANITIZE:STRING=./m.test(
  readFileSync(join(build, 'CMakeCache.txt'), 'utf8'),
);

/** The `prlimit` flags that make a program's allocations fail past a cap. */
export const memoryCap = sanitized ? [] : [`--data=${400 << 20}`];

export class Rig {
  /** Returns once every panel that is not silent is ONLINE. `sheet` may rewrite the inventory. */
  static async start(t, panels, { config = {}, mount, persistence, sheet } = {}) {
    const rig = Object.assign(new Rig(), { t });
    rig.simulator = await startSimulator(t, panels);
    rig.broker = await (await Broker.prepare(t, { persistence })).start();
    rig.proxy = await Proxy.start(t, rig.broker.port);
    rig.disk = await Disk.prepare(t, { mount });
    rig.site = await Site.prepare(t, {
      url: rig.broker.url,
      inventory: sheet?.(rig.simulator.panels) ?? rig.simulator.inventory,
      config: {
        ...rig.simulator.config,
        database: rig.disk.database,
        mqtt: { url: rig.proxy.url },
        ...config,
      },
    });
    await rig.site.connect();
    rig.startAgent();
    await rig.site.status('online');
    for (const { id, faults } of panels) if (!faults?.silent) await rig.site.state(id);
    return rig;
  }

  startAgent() {
    const command = [panelfleet, 'agent', '--config', this.site.configFile];
    const limits = [...memoryCap, this.disk.limit];
    this.site.agent = start(this.t, 'prlimit', [...limits, ...command], { env: this.disk.env });
  }

  async killAgent() {
    assert.equal(await this.site.agent.stop('SIGKILL'), 'SIGKILL', this.site.agent.stderr);
  }

  fillDisk() {
    return this.disk.fill(() => this.site.agent);
  }

  /** Waits until the agent's `health` passes `test`. */
  health(test) {
    return this.site.listener.sees(this.site.topic('health'), test);
  }

  /** Checks the most memory that the running agent has ever held, and returns it in MiB. */
  assertMemoryBelow(mebibytes) {
    const status = readFileSync(`/proc/${this.site.agent.pid}/status`, 'utf8');
    const peak = Math.round(status.match(/VmHWM:\s+(\d+)/)[1] / 1024);
    assert.ok(sanitized || peak < mebibytes, `the agent has used ${peak} MiB`);
    return peak;
  }
}

/** A schedule's window between two moments. The schedule's zone must be UTC. */
export function windowBetween(on, off) {
  const clock = (time) => new Date(time).toISOString().slice(11, 19);
  return { on_at: clock(on), off_at: clock(off) };
}
