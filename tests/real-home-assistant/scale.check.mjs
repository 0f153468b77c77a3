// How long 500 panels take to come up whole.
import assert from 'node:assert/strict';
import { loadavg } from 'node:os';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { profiles } from '../support/home-assistant.mjs';
import { until } from '../support/program.mjs';
import { Home, uniqueId } from './home.mjs';

const count = 500;

test(`${count} panels come up whole`, async (t) => {
  const panels = Array.from({ length: count }, (_, i) => ({
    id: `screen-${i}`,
    profile: profiles[i % profiles.length].name,
  }));
  const poll = { status: '10s', health: '60s' };
  const config = { poll, timeouts: { reply: '5s' } };
  // Home Assistant drops a client that follows so many changes, so this asks it to count.
  const home = await Home.prepare(t, panels, { config, followStates: false });
  const { ha, site, simulator } = home;
  const render = (template) => ha.post('/api/template', { template });
  const census = `
    {% set working = integration_entities('mqtt') | reject('is_state', 'unavailable') | list %}
    {{ [working | count, working | select('is_state_attr', 'link', 'ONLINE') | list | count] }}`;

  async function time(what, begin) {
    const began = Date.now();
    await begin();
    let wanted;
    let working;
    let online;
    const whole = async () => {
      await sleep(2000);
      [working, online] = await render(census);
      const announced = [...home.announced().values()];
      wanted = announced.filter((component) => component.enabled_by_default !== false).length;
      return online === count && working === wanted;
    };
    const lack = () => `${wanted} entities, not ${working} with ${online} panels\n${ha.log}`;
    await until(lack, whole, 900_000);
    const seconds = Math.round((Date.now() - began) / 1000);
    t.diagnostic(
      `${what}: ${seconds} s for ${working} entities, at load ${loadavg()[0].toFixed(1)}`,
    );
  }

  await time('first discovery', () => site.startAgent());
  await time('restart of Home Assistant', () => ha.restart());
  const announced = [...home.announced().keys()];
  const registered = await ha.entities();
  assert.deepEqual(
    announced.filter((id) => !registered.has(id)),
    [],
  );
  const messages = [...site.listener.latest.values()].filter(({ json }) => json?.components);
  const bytes = messages.reduce((sum, { payload }) => sum + payload.length, 0) / count;
  t.diagnostic(`${announced.length} with the disabled ones; ${Math.round(bytes)} bytes a panel`);

  const volume = registered.get(uniqueId('screen-499', 'number-volume')).entity_id;
  await ha.act(volume, 'set_value', { value: 9 });
  await simulator.sees('screen-499', ({ values }) => values.volume === 9);
  await ha.until('the new volume', async () => (await render(`{{ states('${volume}') }}`)) === 9);
  // Its subscriptions wait behind the announcements that it is still reading.
  const behind = /No ACK from MQTT server/;
  t.diagnostic(`${ha.complaints.filter((entry) => behind.test(entry)).length} late subscriptions`);
  home.assertQuietLog(behind);
});
