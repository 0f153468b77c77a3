// How long 500 panels take to come up whole.
import assert from 'node:assert/strict';
import { loadavg } from 'node:os';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { profiles } from '../support/home-assistant.mjs';
import { until } from '../support/program.mjs';
import { Home } from './home.mjs';

const count = 500;

test(`${count} panels come up whole`, async (t) => {
  const panels = Array.from({ length: count }, (_, i) => ({
    id: `screen-${i}`,
    profile: profiles[i % profiles.length].name,
  }));
  const poll = { status: '10s', health: '60s' };
  const home = await Home.prepare(t, panels, { config: { poll, timeouts: { reply: '5s' } } });
  const { ha, site } = home;

  // The registries are too large to poll, so this goes by the states.
  async function time(what, begin) {
    const began = Date.now();
    await begin();
    let wanted;
    let have;
    const whole = async () => {
      await sleep(1000);
      const announced = [...home.announced().values()];
      wanted = announced.filter((component) => component.enabled_by_default !== false).length;
      const states = [...ha.states.values()].filter(({ entity_id: id }) => /screen_|_hq/.test(id));
      have = states.filter(({ state }) => state !== 'unavailable').length;
      const heard = states.filter(({ attributes }) => attributes.link === 'ONLINE');
      return heard.length === count && have === wanted;
    };
    await until(() => `${wanted} entities, not ${have}\n${ha.complaints.join('')}`, whole, 900_000);
    const seconds = Math.round((Date.now() - began) / 1000);
    t.diagnostic(`${what}: ${seconds} s for ${have} entities, at load ${loadavg()[0].toFixed(1)}`);
  }

  await time('first discovery', () => site.startAgent());
  t.diagnostic(`${(await home.matchesAnnouncements()).size} entities with the disabled ones`);
  await time('restart of Home Assistant', () => ha.restart());
  await home.act('screen-499', 'number-volume', 'set_value', { value: 9 });
  await home.shows('screen-499', 'number-volume', '9');
  assert.equal((await home.simulator.inspect('screen-499')).values.volume, 9);
  home.assertQuietLog();
});
