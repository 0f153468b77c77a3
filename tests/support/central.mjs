// The set-ups of broker-config/, run as they are shipped except for their paths and ports.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { Broker, listen } from './broker.mjs';
import { Console } from './console.mjs';
import { freePort, root, run, temporaryFolder, until } from './program.mjs';

export const shipped = (name) => join(root, 'broker-config', name);

/** Prepares a Mosquitto that reads `settings` as Debian's would. `ports` has their stand-ins. */
async function prepareWith(t, settings) {
  const broker = await Broker.prepare(t);
  broker.ports = {};
  for (const [line, port] of settings.matchAll(/^listener (\d+).*/gm)) {
    broker.ports[port] = await freePort();
    settings = settings.replace(line, `listener ${broker.ports[port]} 127.0.0.1`);
  }
  // This moves the listener that Mosquitto opens for a config with none.
  if (Object.keys(broker.ports).length === 0) broker.flags = ['-p', broker.port];
  settings = settings.replace(/^persistence_location .*/m, '');
  const debian = `user ${userInfo().username}\npersistence_location ${broker.folder}/\n`;
  writeFileSync(broker.config, `${debian}persistence true\n${settings}`);
  return broker;
}

export const movePorts = (text, ports) => text.replace(/(?<=:)888\d$/gm, (port) => ports[port]);

export async function startOneMachine(t) {
  return (await prepareWith(t, readFileSync(shipped('one-machine.conf'), 'utf8'))).start();
}

/** Starts a console whose config has the section `mqtt`. */
export async function startConsoleWith(t, mqtt) {
  const web = await Console.prepare(t);
  const config = JSON.parse(readFileSync(web.configFile, 'utf8'));
  writeFileSync(web.configFile, JSON.stringify({ ...config, mqtt }));
  return web.start();
}

/** Waits until a console's `/metrics` has the line `panelfleet_${sample}`. */
export function seesMetric(web, sample, timeout) {
  const has = async () => (await web.request('/metrics')).body.includes(`panelfleet_${sample}\n`);
  return until(() => `${sample} from:\n${web.program.output}`, has, timeout);
}

/** The folder that `panelfleet-broker` writes for a login. */
export class Login {
  constructor(centre, name) {
    Object.assign(this, { centre, name, folder: join(centre.etc, name) });
    this.configFile = join(this.folder, 'panelfleet.yaml');
    const config = movePorts(readFileSync(this.configFile, 'utf8'), centre.broker.ports);
    writeFileSync(this.configFile, config);
    /** The `mqtt` section of its config, with absolute paths. */
    this.mqtt = {};
    for (const [, key, value] of config.matchAll(/^ {2}(\w+): (.*)/gm)) {
      this.mqtt[key] = key.endsWith('_file') ? join(this.folder, value) : value;
    }
  }

  get password() {
    return readFileSync(this.mqtt.password_file, 'utf8').trim();
  }

  /** Options for the `mqtt` package. */
  get options() {
    const { ca_file, cert_file, key_file, username } = this.mqtt;
    const proof = cert_file
      ? { cert: readFileSync(cert_file), key: readFileSync(key_file) }
      : { username, password: this.password };
    return { ca: readFileSync(ca_file), protocolVersion: 5, ...proof };
  }

  listen(options) {
    return listen(this.centre.t, this.mqtt.url, { filter: '#', ...this.options, ...options });
  }

  /** The settings of a site's own broker, which finds the centre's listeners at `ports`. */
  bridge(ports) {
    const settings = readFileSync(join(this.folder, 'bridge.conf'), 'utf8');
    return movePorts(settings, ports).replaceAll('/etc/mosquitto', this.centre.etc);
  }

  async startBridge(ports) {
    return (await prepareWith(this.centre.t, this.bridge(ports))).start();
  }
}

export class Centre {
  /** Runs `panelfleet-broker init` in a folder that stands in for /etc/mosquitto, after `fill` has. */
  static async prepare(t, host = '127.0.0.1', fill = () => {}) {
    const centre = Object.assign(new Centre(), { t, etc: temporaryFolder(t) });
    centre.existing = await fill(centre.etc);
    await centre.succeed('init', host);
    const settings = readFileSync(join(centre.etc, 'panelfleet/mosquitto.conf'), 'utf8');
    centre.broker = await prepareWith(t, settings);
    return centre;
  }

  script(...args) {
    const options = { cwd: this.etc, env: { MOSQUITTO_ETC: this.etc } };
    return run(shipped('panelfleet-broker'), args, options);
  }

  async succeed(...args) {
    const { status, stdout, stderr } = await this.script(...args);
    assert.equal(status, 0, stderr);
    return stdout;
  }

  async addSite(name, ...flags) {
    await this.succeed('add-site', name, ...flags);
    return new Login(this, `site-${name}`);
  }

  async addUser(name, role, ...flags) {
    await this.succeed('add-user', name, role, ...flags);
    return new Login(this, name);
  }

  async reload() {
    const { program } = this.broker;
    const before = program.output.length;
    program.child.kill('SIGHUP');
    await until('a reload', () => program.output.slice(before).includes('Reloading config'));
  }
}
