// A real console on a free port, and plain HTTP requests to it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { startBroker } from './broker.mjs';
import { startPanels } from './fleet.mjs';
import { freePort, panelfleet, run, start, temporaryFolder } from './program.mjs';

export { startPanels };

export const password = 'correct horse';

export class Console {
  /** Writes the files without starting anything. `users` gives roles by name. */
  static async prepare(t, url, { users, hosts, notify } = {}) {
    const folder = temporaryFolder(t);
    const port = await freePort();
    const web = Object.assign(new Console(), { t, port, folder, url: `http://127.0.0.1:${port}/` });
    web.configFile = join(folder, 'console.yaml');
    web.usersFile = join(folder, 'users');
    const section = { listen: `127.0.0.1:${port}`, users_file: users && web.usersFile, hosts };
    writeFileSync(web.configFile, JSON.stringify({ mqtt: { url }, console: section, notify }));
    for (const [name, role] of Object.entries(users ?? {})) {
      const { status, stderr } = await web.cli(['user', 'add', name, '--role', role], password);
      assert.equal(status, 0, stderr);
    }
    return web;
  }

  cli(args, input) {
    return run(panelfleet, ['console', ...args, '--config', this.configFile], { input });
  }

  async start() {
    this.program = start(this.t, panelfleet, ['console', '--config', this.configFile], {
      env: { XDG_STATE_HOME: this.folder, ...this.env },
    });
    await this.program.prints(/the console is at/);
    return this;
  }

  /** Returns the response as soon as its head has come. With `json` it is a POST. */
  async open(path, { json, body = JSON.stringify(json), headers, method } = {}) {
    const outgoing = request(new URL(path, this.url), {
      method: method ?? (body ? 'POST' : 'GET'),
      headers: { ...(body && { 'content-type': 'application/json' }), ...headers },
      agent: false,
    });
    const [response] = await once(outgoing.end(body), 'response');
    return response;
  }

  /** Returns `{ status, headers, body }`. */
  async request(path, options) {
    const response = await this.open(path, options);
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  /** Returns the headers that carry the session. */
  async signIn(user) {
    const { headers } = await this.request('/api/session', { json: { user, password } });
    return { cookie: headers['set-cookie'][0].split(';')[0] };
  }
}

export async function startConsole(t, url, options) {
  return (await Console.prepare(t, url, options)).start();
}

/** A broker, the site `hq` with simulated panels, and a console. */
export async function startAll(t, panels, { config, timeout, ...options } = {}) {
  const broker = await startBroker(t);
  const [hq, web] = await Promise.all([
    startPanels(t, broker.url, panels, { config, timeout }),
    startConsole(t, broker.url, options),
  ]);
  return { broker, web, ...hq };
}
