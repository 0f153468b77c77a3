// Home Assistant's rules for MQTT device discovery, and how it turns messages into states. It is
// stricter than Home Assistant: what that would drop, ignore or warn of fails here.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonLines, panelfleet, root, run } from './program.mjs';

/** Every built-in `Profile`. */
export const profiles = jsonLines((await run(panelfleet, ['profiles', '--json'])).stdout);

/** What 0.1.0 announced, by profile. Each panel's id is its profile. */
export const earlierDevices = Object.fromEntries(
  jsonLines(readFileSync(join(root, 'tests/homeassistant/earlier-devices.jsonl'), 'utf8')).map(
    (message) => [message.device.model_id, message],
  ),
);

const words = (text) => text.split(' ');
const sharedKeys = words('availability availability_mode state_topic');
const deviceKeys = words(
  'identifiers name manufacturer model model_id sw_version serial_number via_device suggested_area',
);
const componentKeys = words(
  'platform unique_id name icon entity_category enabled_by_default qos availability ' +
    'json_attributes_topic json_attributes_template',
);
const reads = 'state_topic value_template';
const platformKeys = {
  switch: words(`${reads} command_topic optimistic`),
  select: words(`${reads} command_topic command_template options`),
  number: words(`${reads} command_topic min max unit_of_measurement`),
  button: words('command_topic payload_press device_class'),
  sensor: words(`${reads} device_class state_class unit_of_measurement options`),
  binary_sensor: words(`${reads} device_class`),
};
// Platform, device class, unit and state class.
const classes = [
  /^sensor duration (d|h|min|s|ms) (measurement|total|total_increasing)$/,
  /^sensor temperature °C measurement$/,
  /^sensor carbon_dioxide ppm measurement$/,
  /^(sensor enum|sensor timestamp|binary_sensor problem|binary_sensor connectivity|button restart) - -$/,
];

function assertOnly(object, allowed, where) {
  const unknown = Object.keys(object).filter((key) => !allowed.includes(key));
  assert.deepEqual(unknown, [], `unknown keys in ${where}`);
  for (const [key, value] of Object.entries(object)) {
    assert.ok(value !== null && value !== '', `${where} has an empty ${key}`);
  }
}

function checkEntity(entity) {
  const { platform, unique_id: id, options, device_class: deviceClass } = entity;
  assert.ok(id && entity.name, `${entity.key} needs a unique id and a name`);
  if (platform.endsWith('sensor')) {
    assert.ok(entity.state_topic, id);
    assert.ok([undefined, 'diagnostic'].includes(entity.entity_category), id);
  } else {
    assert.match(entity.command_topic, /^[^+#]+$/, id);
    assert.equal(entity.qos, 1, id);
    assert.ok([undefined, 'config', 'diagnostic'].includes(entity.entity_category), id);
  }
  if (platform === 'number') assert.ok(entity.min < entity.max, id);
  assert.equal(Boolean(options?.length), platform === 'select' || deviceClass === 'enum', id);
  assert.ok(!options?.some((option) => /^none$/i.test(option)), `${id} has the option none`);
  if (deviceClass) {
    const parts = [platform, deviceClass, entity.unit_of_measurement, entity.state_class];
    const combination = parts.map((part) => part ?? '-').join(' ');
    const valid = classes.some((pattern) => pattern.test(combination));
    assert.ok(valid, `${id}: ${combination}`);
  }
  for (const entry of entity.availability ?? []) {
    assertOnly(entry, ['topic', 'value_template'], `the availability of ${id}`);
  }
  if (entity.availability?.length > 1) assert.equal(entity.availability_mode, 'all', id);
}

/** Checks a discovery message, and returns its entities with what they inherit. */
export function discover({ topic, json: { device, origin, components, ...shared } }) {
  assert.match(topic, /^homeassistant\/device\/[\w-]+\/[\w-]+\/config$/);
  assertOnly(shared, sharedKeys, topic);
  assertOnly(origin, ['name', 'sw_version'], 'origin');
  assertOnly(device, deviceKeys, 'device');
  assert.ok(origin.name && device.name && device.identifiers.length > 0, topic);

  return Object.entries(components).flatMap(([key, component]) => {
    assert.match(key, /^[\w-]+$/);
    assert.ok(component.platform in platformKeys, `${key} has an unknown platform`);
    if (Object.keys(component).length === 1) return []; // A removal.
    assertOnly(component, [...componentKeys, ...platformKeys[component.platform]], key);
    const entity = { key, enabled_by_default: true, ...shared, ...component };
    checkEntity(entity);
    return [entity];
  });
}

const jinja =
  'import functools, json, sys, jinja2, jinja2.sandbox; ' +
  'sandbox = jinja2.sandbox.ImmutableSandboxedEnvironment(undefined=jinja2.StrictUndefined); ' +
  'load = functools.cache(sandbox.from_string); ' +
  'print(json.dumps([load(text).render(names).strip() for text, names in json.load(sys.stdin)]))';

/** Renders each `[template, variables]` with Jinja2. */
async function render(jobs) {
  const input = JSON.stringify(jobs);
  const { status, stdout, stderr } = await run('/usr/bin/python3', ['-c', jinja], { input });
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

function stateFrom(entity, text) {
  const complaint = `${entity.unique_id} cannot show "${text}"`;
  if (text === 'None') return 'unknown';
  if (['switch', 'binary_sensor'].includes(entity.platform)) {
    assert.match(text, /^(ON|OFF)$/, complaint);
  } else if (entity.options) {
    assert.ok(entity.options.includes(text), complaint);
  } else if (entity.device_class === 'timestamp') {
    assert.match(text, /^\d{4}-.*Z$/, complaint);
  } else if (entity.platform === 'number' || entity.state_class) {
    const { min = -Infinity, max = Infinity } = entity;
    assert.ok(text !== '' && min <= Number(text) && Number(text) <= max, complaint);
  }
  assert.ok(text.length > 0 && text.length <= 255, complaint);
  return text;
}

/** What each entity shows, as `{ state, attributes }` by key. `latest` maps topics to messages. */
export async function statesOf(entities, latest) {
  const jobs = [];
  const job = (template = '{{ value }}', topic) => {
    const message = latest.get(topic);
    assert.ok(message, `nothing is retained on ${topic}`);
    return jobs.push([template, { value: message.text, value_json: message.json }]) - 1;
  };
  const plans = entities.map((entity) => ({
    entity,
    gates: (entity.availability ?? []).map((entry) => job(entry.value_template, entry.topic)),
    value: entity.value_template && job(entity.value_template, entity.state_topic),
    attributes:
      entity.json_attributes_topic &&
      job(entity.json_attributes_template, entity.json_attributes_topic),
  }));
  const rendered = await render(jobs);

  const states = {};
  for (const { entity, gates, value, attributes } of plans) {
    for (const gate of gates) assert.match(rendered[gate], /^(online|offline)$/);
    const state = stateFrom(entity, rendered[value] ?? 'None');
    states[entity.key] = {
      state: gates.every((gate) => rendered[gate] === 'online') ? state : 'unavailable',
      attributes: JSON.parse(rendered[attributes] ?? '{}'),
    };
  }
  return states;
}

/** The payload that sets an entity to `value`, or presses it. */
export async function payloadFor(entity, value) {
  if (entity.platform === 'button') return entity.payload_press;
  if (!entity.command_template) return String(value);
  return (await render([[entity.command_template, { value }]]))[0];
}
