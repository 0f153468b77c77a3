// Simulated panels on loopback, and the means to make them misbehave. docs/developers/simulator.md
// lists the fields of a panel and the faults.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { panelfleet, start, temporaryFolder, until } from './program.mjs';

export class Simulator {
  /** The inventory, as CSV text. */
  inventory;
  /** Its rows, as `Panel` messages. */
  panels;
  /** The config sections that send Wake-on-LAN to these panels. */
  config;

  #replies;

  constructor(program) {
    this.program = program;
    this.#replies = createInterface({ input: program.child.stdout })[Symbol.asyncIterator]();
  }

  async #reply() {
    const { value, done } = await this.#replies.next();
    if (done) throw new Error(`the simulator ended: ${this.program.stderr}`);
    return JSON.parse(value);
  }

  async ready() {
    const { inventory, panels, wake_on_lan: address } = await this.#reply();
    return Object.assign(this, {
      inventory,
      panels,
      config: { wake_on_lan: { address } },
    });
  }

  /** Sends a `SimulatorRequest`, and returns the truth about each panel that it names. */
  async request(request) {
    this.program.child.stdin.write(JSON.stringify(request) + '\n');
    const { error, panels } = await this.#reply();
    if (error) throw new Error(`the simulator says: ${error}`);
    return panels.map((panel) => ({ sets: [], ...panel }));
  }

  /** The address in a panel's inventory row. */
  address(panel) {
    return this.panels.find(({ id }) => id === panel).address;
  }

  /** Switches faults on or off, such as `{ silent: true }`. A null `panel` means all. */
  fault(panel, faults) {
    return this.request({ panel, faults });
  }

  /** Changes values at the panel, such as `{ power: 'off', temperatures_c: [70] }`. */
  change(panel, set) {
    return this.request({ panel, set });
  }

  /** Has a QX push an alert, such as `OVERHEAT`. */
  alert(panel, alert) {
    return this.request({ panel, alert });
  }

  unplug(panel) {
    return this.request({ panel, plugged: false });
  }

  replug(panel) {
    return this.request({ panel, plugged: true });
  }

  cutMains(panel) {
    return this.request({ panel, mains: false });
  }

  restoreMains(panel) {
    return this.request({ panel, mains: true });
  }

  /** Has two LAN panels exchange addresses, as DHCP may. The inventory stays as it was. */
  swap(panel, other) {
    return this.request({ panel, swap_with: other });
  }

  /** `{ values, sets, requests, wake_packets, dropped_packets, connections, mac, booting }`. */
  async inspect(panel) {
    return (await this.request({ panel }))[0];
  }

  /** The values that the panel was sent for one setting and carried out, oldest first. */
  async sets(panel, name) {
    const { sets } = await this.inspect(panel);
    return sets.filter((set) => set.name === name).map(({ value }) => value);
  }

  /** Waits until what `inspect` gives passes `test`, and returns it. */
  async sees(panel, test, timeout) {
    let truth;
    const what = () => `${test} at the simulated ${panel}: ${JSON.stringify(truth)}`;
    await until(what, async () => test((truth = await this.inspect(panel))), timeout);
    return truth;
  }
}

/**
 * Serves `panels` until the test ends, each like `{ id: 'a', profile: 'benq-st', tags: ['lobby'] }`.
 * Without any it serves the demo fleet. `flags` are further flags of `panelfleet simulate`.
 *
 *     const simulator = await startSimulator(t, [{ id: 'a', profile: 'iiyama-classic' }]);
 *     const { inventory, config } = simulator;
 *     const site = await startSite(t, { url: broker.url, inventory, config });
 */
export function startSimulator(t, panels = [], { bootMs = 200, flags = [] } = {}) {
  const args = ['simulate', '--json', '--control', '--boot', `${bootMs}ms`, ...flags];
  if (panels.length > 0) {
    const file = join(temporaryFolder(t), 'fleet.json');
    writeFileSync(file, JSON.stringify({ panels }));
    args.push('--fleet', file);
  }
  return new Simulator(start(t, panelfleet, args)).ready();
}
