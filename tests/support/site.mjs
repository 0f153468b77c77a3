// A real agent with its own config, inventory and database, and a client to talk to it.
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listen } from './broker.mjs';
import { freePort, panelfleet, run, start, temporaryFolder, until } from './program.mjs';

export class Site {
  /**
   * Writes a site's files without starting anything. `inventory` is CSV text. `config` adds to the
   * sections of a config with quick polls, whose Wake-on-LAN stays on loopback.
   */
  static async prepare(t, { url, inventory, fileName, name = 'hq', config = {} }) {
    const site = Object.assign(new Site(), { t, url, name, folder: temporaryFolder(t) });
    site.configFile = join(site.folder, 'agent.yaml');
    site.inventoryFile = join(site.folder, fileName ?? 'panels.csv');
    site.database = config.database ?? join(site.folder, 'site.db');
    site.config = {
      site: name,
      inventory: site.inventoryFile,
      database: site.database,
      mqtt: { url },
      poll: { status: '500ms', health: '2s' },
      timeouts: { reply: '1s', boot: '15s' },
      schedules: { clock_wait: '0s' },
      wake_on_lan: { address: `127.0.0.1:${await freePort()}` },
    };
    site.configure(config);
    writeFileSync(site.inventoryFile, inventory);
    return site;
  }

  /** Changes the config file, section by section. */
  configure(changes) {
    for (const [key, value] of Object.entries(changes)) {
      this.config[key] = typeof value === 'object' ? { ...this.config[key], ...value } : value;
    }
    writeFileSync(this.configFile, JSON.stringify(this.config, null, 2));
  }

  startAgent(...flags) {
    this.agent = start(this.t, panelfleet, ['agent', '--config', this.configFile, ...flags]);
    return this.agent;
  }

  async connect(options) {
    this.listener = await listen(this.t, this.url, { filter: this.topic('#'), ...options });
  }

  /** Ends the agent with `signal`, and returns once a new one is online. */
  async restartAgent(signal = 'SIGKILL') {
    await this.agent.stop(signal);
    await this.status('offline');
    this.startAgent();
    await this.status('online');
  }

  topic(rest) {
    return `panelfleet/${this.name}/${rest}`;
  }

  status(wanted, timeout) {
    return this.listener.sees(this.topic('status'), (status) => status === wanted, timeout);
  }

  /** Waits until a panel's state passes `test`, and returns it. */
  state(panel, test = (state) => state.link === 'ONLINE', timeout) {
    return this.listener.sees(this.topic(`panel/${panel}/state`), test, timeout);
  }

  /** Waits for all the results of the command `id`, from the `skip`th message on `result`. */
  async results(id, { skip = 0, timeout } = {}) {
    const heard = () =>
      this.listener
        .all(this.topic('result'))
        .slice(skip)
        .filter((result) => result.id === id);
    const what = () => `the results of ${id}: ${JSON.stringify(heard())}\n${this.agent?.stderr}`;
    await until(what, () => heard().length >= heard()[0]?.total, timeout);
    return heard();
  }

  /** Sends a command and returns all its results. */
  async command(command, timeout) {
    const { id = randomUUID() } = command;
    const skip = this.listener.all(this.topic('result')).length;
    await this.listener.publish(this.topic('command'), { ...command, id });
    return this.results(id, { skip, timeout });
  }

  /** Sets values on one panel and returns its result. */
  async set(panel, set, more = {}) {
    return (await this.command({ target: { panels: [panel] }, set, ...more }))[0];
  }

  async get(panel, ...get) {
    return (await this.command({ target: { panels: [panel] }, get }))[0];
  }

  async query(question) {
    const id = randomUUID();
    await this.listener.publish(this.topic('query'), { id, ...question });
    const answers = () => this.listener.all(this.topic('answer'));
    return until('an answer', () => answers().find((answer) => answer.id === id));
  }

  /** Waits for a published event that passes `test`, and returns it. */
  event(test, timeout) {
    const events = () => this.listener.all(this.topic('event'));
    return until(`an event with ${test}`, () => events().find(test), timeout);
  }

  /** Runs one of the operator's commands against this site's broker. */
  cli(...args) {
    return run(panelfleet, [...args, '--config', this.configFile]);
  }
}

/** Starts an agent and a client, and returns once the site is online. See `Site.prepare`. */
export async function startSite(t, options) {
  const site = await Site.prepare(t, options);
  await site.connect();
  site.startAgent(...(options.flags ?? []));
  await site.status('online', 120_000).catch((error) => {
    throw new Error(`${error.message}\n${site.agent.stderr}`);
  });
  return site;
}
