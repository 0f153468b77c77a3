import assert from 'node:assert/strict';
import { test } from 'node:test';
import { select } from '../support/database.mjs';
import { until } from '../support/program.mjs';
import { Rig, sanitized } from './rig.mjs';

const fleet = (size) =>
  Array.from({ length: size }, (_, index) => ({ id: `p${index}`, profile: 'iiyama-classic' }));

test('events wait on disk, not in memory, through a long outage of the broker', async (t) => {
  const rig = await Rig.start(t, fleet(200), { config: { poll: { status: '100ms' } } });
  const { site, simulator, proxy } = rig;
  const stored = async () => (await select(site.database, 'SELECT last_seq FROM site'))[0].last_seq;
  let turn = 0;
  const makeEvents = (count) => {
    const enough = async () => {
      await simulator.change(null, { source: ++turn % 2 ? 'vga' : 'hdmi1' });
      return (await stored()) >= count;
    };
    return until(`${count} events`, enough, 180_000);
  };

  proxy.cut();
  await makeEvents(4000);
  const early = rig.assertMemoryBelow(80);
  // As many as a site of this size makes in about a month.
  await makeEvents(20_000);
  const late = rig.assertMemoryBelow(early + 5);

  proxy.mend();
  const last = await stored();
  const published = () => new Set(proxy.published.event.map(({ seq }) => seq)).size;
  await until(
    () => `${last} events, not ${published()}`,
    () => published() >= last,
    180_000,
  );
  const peak = rig.assertMemoryBelow(early + 15);
  t.diagnostic(`${early} MiB after 4,000 events, ${late} after 20,000, ${peak} once they are sent`);
});

async function flood({ site }, count, command) {
  const { client } = site.listener;
  for (let number = 0; number < count; ++number) {
    const payload = JSON.stringify({ id: `flood-${number}`, ...command(number) });
    // Now and then, wait for the broker to have taken all that went before.
    await client.publishAsync(site.topic('command'), payload, { qos: number % 100 ? 0 : 1 });
  }
}

const floods = [
  { name: 'small commands', count: 20_000, padding: '' },
  { name: 'large commands', count: 1500, padding: ' '.repeat(200_000) },
  { name: 'large commands on a full disk', count: 1500, padding: ' '.repeat(200_000), full: true },
];

for (const { name, count, padding, full } of floods) {
  test(`memory stays bounded under a flood of ${name}`, async (t) => {
    const silent = { id: 'silent', profile: 'iiyama-classic', faults: { silent: true } };
    const rig = await Rig.start(t, [...fleet(3), silent]);
    const { site } = rig;
    await site.listener.client.unsubscribeAsync(site.topic('#'));
    if (full) await rig.fillDisk();
    await flood(rig, count, (number) => ({
      target: { panels: [number % 2 ? 'silent' : 'p0'] },
      set: number % 4 < 2 ? { key: `up${padding}` } : { volume: `${number % 100}${padding}` },
    }));

    const served = ({ panel, outcome }) => panel === 'p1' && outcome === 'OK';
    await until(
      () => `a command to get through:\n${site.agent.stderr}`,
      async () => {
        await site.listener.publish(site.topic('panel/p1/set/volume'), '5');
        return until('', () => rig.proxy.published.result.some(served), 2000).catch(() => false);
      },
      180_000,
    );
    // Under a sanitizer the agent may read commands too slowly for them to pile up.
    assert.ok(sanitized || rig.proxy.published.result.some(({ outcome }) => outcome === 'BUSY'));
    t.diagnostic(`at most ${rig.assertMemoryBelow(200)} MiB`);
  });
}
