// The real Home Assistant, set up and driven through its own API.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { atEnd, freePort, root, start, temporaryFolder, until } from '../support/program.mjs';

export const login = { username: 'ada', password: 'correct horse' };
const patience = 180_000;

const assertTooOld = (error) => assert.match(error.message, /unknown_command/);

function writeConfig(folder, port) {
  const config = {
    homeassistant: { time_zone: 'UTC', country: 'DE', unit_system: 'metric' },
    http: { server_host: '127.0.0.1', server_port: port },
    network: {},
    frontend: {},
    person: [],
    logger: { default: 'warning' },
    lovelace: {
      dashboards: {
        'panelfleet-screens': { mode: 'yaml', title: 'Screens', filename: 'dashboard.yaml' },
      },
    },
  };
  const sections = Object.entries(config).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  sections.push('automation: !include automations.yaml');
  writeFileSync(join(folder, 'configuration.yaml'), sections.join('\n') + '\n');
  writeFileSync(join(folder, 'automations.yaml'), '[]\n');

  const shipped = join(root, 'deploy/home-assistant');
  cpSync(join(shipped, 'dashboard.yaml'), join(folder, 'dashboard.yaml'));
  const blueprints = join(folder, 'blueprints/automation/panelfleet');
  cpSync(join(shipped, 'blueprints'), blueprints, { recursive: true });
  cpSync(new URL('launch.py', import.meta.url), join(folder, 'launch.py'));

  // These steps of its onboarding would add a weather service, a radio and analytics.
  const data = { done: ['core_config', 'analytics', 'integration'] };
  mkdirSync(join(folder, '.storage'));
  const onboarding = JSON.stringify({ version: 4, key: 'onboarding', data });
  writeFileSync(join(folder, '.storage/onboarding'), onboarding);
}

export class HomeAssistant {
  /** The state of every entity that has one, by entity id, unless `followStates` is false. */
  states = new Map();

  #programs = [];
  #handlers;
  #lastId = 0;
  #socket;
  #refreshToken;

  /** Starts one with a user, and with its MQTT integration connected to `broker`. */
  static async start(t, broker, { followStates = true } = {}) {
    const port = await freePort();
    const ha = Object.assign(new HomeAssistant(), { t, folder: temporaryFolder(t) });
    ha.followStates = followStates;
    ha.url = `http://127.0.0.1:${port}`;
    writeConfig(ha.folder, port);
    await ha.start();
    atEnd(t, () => ha.#socket.close());
    // Recent releases take a new address back after five minutes, unless it is confirmed.
    await ha.ask('http/config/promote').catch(assertTooOld);

    const flows = '/api/config/config_entries/flow';
    const form = await ha.post(flows, { handler: 'mqtt' });
    const answers = { broker: '127.0.0.1', port: broker.port };
    if (form.data_schema.some(({ name }) => name === 'other_settings')) {
      answers.other_settings = { set_client_cert: false, set_ca_cert: 'off' };
    }
    const outcome = await ha.post(`${flows}/${form.flow_id}`, answers);
    assert.equal(outcome.type, 'create_entry', JSON.stringify(outcome));
    ha.mqttEntry = outcome.result.entry_id;
    return ha;
  }

  async start() {
    const python = [process.env.HOME_ASSISTANT_ROOT, '/opt/ha/bin/python'];
    const args = [join(this.folder, 'launch.py'), '--config', this.folder];
    const program = start(this.t, 'chroot', [...python, ...args, '--skip-pip', '--log-no-color']);
    this.#programs.push(program);
    const serves = async () => {
      assert.equal(program.child.exitCode, null, this.log);
      await sleep(200);
      return (await fetch(`${this.url}/manifest.json`).catch(() => ({}))).ok;
    };
    await until(() => `Home Assistant:\n${this.log}`, serves, patience);
    await this.#logIn();
    await this.#connect();
    const runs = async () => (this.config = await this.ask('get_config')).state === 'RUNNING';
    await until('the end of its start', async () => (await runs()) || sleep(500), patience);
    assert.equal(this.config.recovery_mode, false, this.log);
  }

  async restart() {
    this.#socket.close();
    await this.#programs.at(-1).stop();
    await this.start();
  }

  get log() {
    return this.#programs.map((program) => program.output).join('');
  }

  /** Its log's warnings and errors, each with the lines that follow it. */
  get complaints() {
    return this.log
      .split(/^(?=\d{4}-\d\d-\d\d )/m)
      .filter((entry) => /^\S+ \S+ (WARNING|ERROR|CRITICAL) /.test(entry));
  }

  async post(path, body) {
    const response = await fetch(this.url + path, {
      method: 'POST',
      headers: this.token && { authorization: `Bearer ${this.token}` },
      body: body instanceof URLSearchParams ? body : JSON.stringify(body),
    });
    const text = await response.text();
    assert.ok(response.ok, `${path}: ${text}\n${this.log}`);
    return JSON.parse(text);
  }

  async #logIn() {
    const client = { client_id: `${this.url}/` };
    let grant = { grant_type: 'refresh_token', refresh_token: this.#refreshToken };
    if (!this.#refreshToken) {
      const user = { ...client, ...login, name: 'Ada', language: 'en' };
      const { auth_code: code } = await this.post('/api/onboarding/users', user);
      grant = { grant_type: 'authorization_code', code };
    }
    const tokens = await this.post('/auth/token', new URLSearchParams({ ...client, ...grant }));
    this.token = tokens.access_token;
    this.#refreshToken ??= tokens.refresh_token;
  }

  async #connect() {
    const socket = new WebSocket(`${this.url.replace('http', 'ws')}/api/websocket`);
    const handlers = new Map();
    [this.#socket, this.#handlers] = [socket, handlers];
    await once(socket, 'message');
    socket.send(JSON.stringify({ type: 'auth', access_token: this.token }));
    assert.match(String(await once(socket, 'message')), /auth_ok/);
    socket.addEventListener('message', ({ data }) => {
      for (const message of [JSON.parse(data)].flat()) handlers.get(message.id)(message);
    });
    socket.addEventListener('close', () => {
      for (const handler of handlers.values()) handler({ error: `closed\n${this.log}` });
    });
    await this.ask('supported_features', { features: { coalesce_messages: 1 } });
    if (!this.followStates) return;
    await this.ask('subscribe_events', { event_type: 'state_changed' }, ({ data }) => {
      if (data.new_state) this.states.set(data.entity_id, data.new_state);
      else this.states.delete(data.entity_id);
    });
    this.states.clear();
    for (const state of await this.ask('get_states')) {
      if (!this.states.has(state.entity_id)) this.states.set(state.entity_id, state);
    }
  }

  /** Sends a command of its WebSocket API, and returns the result. */
  ask(type, fields, onEvent) {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      this.#handlers.set(id, ({ event, success, result, error }) => {
        if (event) onEvent(event);
        else if (success) resolve(result);
        else reject(new Error(`${type}: ${JSON.stringify(error)}`));
      });
      this.#socket.send(JSON.stringify({ id, type, ...fields }));
    });
  }

  /** Performs an action, such as `turn_on`, on an entity. */
  act(entity, service, data = {}) {
    const [domain] = entity.split('.');
    return this.ask('call_service', {
      domain,
      service,
      service_data: { entity_id: entity, ...data },
    });
  }

  /** Its MQTT entities, disabled ones too, by unique id. */
  async entities() {
    const all = await this.ask('config/entity_registry/list');
    const mqtt = all.filter(({ platform }) => platform === 'mqtt');
    return new Map(mqtt.map((entity) => [entity.unique_id, entity]));
  }

  /** The device of a panel of the site `hq`, if it has one. */
  async device(panel) {
    const devices = await this.ask('config/device_registry/list');
    const id = `panelfleet/hq/panel-${panel}`;
    return devices.find(({ identifiers }) => identifiers.flat().includes(id));
  }

  deleteDevice(device_id) {
    return this.ask('config/device_registry/remove', { device_id }).catch((error) => {
      assertTooOld(error);
      const fields = { device_id, config_entry_id: this.mqttEntry };
      return this.ask('config/device_registry/remove_config_entry', fields);
    });
  }

  /** Polls at a pace that suits the registries. */
  until(what, condition, timeout = patience) {
    const said = () => `${typeof what === 'function' ? what() : what}\n${this.complaints.join('')}`;
    return until(said, async () => (await condition()) || sleep(400), timeout);
  }

  /** Waits until an entity's state is `wanted`, or matches it, and returns its attributes. */
  async shows(entity, wanted) {
    const state = () => this.states.get(entity)?.state;
    const matches = () => (wanted instanceof RegExp ? wanted.test(state()) : state() === wanted);
    await this.until(() => `${entity} to be ${wanted}, not ${state()}`, matches, 90_000);
    return this.states.get(entity).attributes;
  }

  /** Enables entities, and waits for the reload of MQTT that follows half a minute later. */
  async enable(entities) {
    const phases = [];
    await this.ask('config_entries/subscribe', {}, (changes) => {
      const ours = changes.filter(({ entry }) => entry.entry_id === this.mqttEntry);
      phases.push(...ours.map(({ entry }) => entry.state));
    });
    for (const entity_id of entities) {
      await this.ask('config/entity_registry/update', { entity_id, disabled_by: null });
    }
    await this.until('a reload', () => phases.includes('not_loaded') && phases.at(-1) === 'loaded');
  }
}
