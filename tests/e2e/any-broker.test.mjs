// One suite for each make of broker.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { listen, startBroker } from '../support/broker.mjs';
import { seesMetric } from '../support/central.mjs';
import { startConsole } from '../support/console.mjs';
import { startAedes, startNats } from '../support/other-brokers.mjs';
import { jsonLines, panelfleet, run, until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { Site } from '../support/site.mjs';

const brokers = { Mosquitto: startBroker, NATS: startNats, Aedes: startAedes };
const panelsOf = (prefix, length) =>
  Array.from({ length }, (_, i) => ({ id: `${prefix}${i}`, profile: 'iiyama-classic' }));

async function startSiteWith(t, broker, name, panels) {
  const simulator = await startSimulator(t, panels);
  const config = { ...simulator.config, poll: { status: '10s', health: '60s' } };
  const site = await Site.prepare(t, { url: broker.url, name, ...simulator, config });
  await site.connect({ reconnectPeriod: 0 });
  site.startAgent();
  await site.status('online');
  for (const { id } of panels) await site.state(id, ({ power }) => power === 'ON');
  return { site, simulator };
}

/** Waits until a new subscriber is given `count` retained topics under `filter`. */
async function retains(t, broker, filter, count) {
  let found;
  const matches = async () => {
    const reader = await listen(t, broker.url, { filter, reconnectPeriod: 0 });
    const stored = () => reader.messages.filter(({ retained, text }) => retained && text);
    await until('one too many', () => stored().length > count, 500).catch(() => {});
    await reader.client.endAsync(true);
    found = stored().length;
    return found === count;
  };
  await until(() => `${count} topics under ${filter}, not ${found}`, matches);
}

for (const [make, startOne] of Object.entries(brokers)) {
  test(make, async (t) => {
    const broker = await startOne(t);
    const { site, simulator } = await startSiteWith(t, broker, 'hq', panelsOf('p', 60));
    await startSiteWith(t, broker, 'depot', panelsOf('d', 2));
    const web = await startConsole(t, broker.url);
    const everySite = (...args) => run(panelfleet, [...args, '--url', broker.url]);

    async function assertWorks(volume) {
      const { status, stderr } = await site.cli('set', 'p7', `volume=${volume}`);
      assert.equal(status, 0, stderr);
      await site.state('p7', ({ settings }) => settings?.volume === volume);
    }

    async function assertListed(count) {
      const { status, stdout, stderr } = await everySite('status', '--json');
      assert.equal(status, 0, stderr);
      assert.equal(jsonLines(stdout).filter(({ link }) => link === 'ONLINE').length, count);
    }

    await t.test('set works 20 times in 20', async () => {
      const failures = [];
      for (let volume = 1; volume <= 20; volume++) {
        const cli = volume % 2 ? everySite : site.cli.bind(site);
        const { status, stderr } = await cli('set', 'p59', `volume=${volume}`);
        if (status !== 0) failures.push(stderr);
      }
      assert.deepEqual(failures, []);
      await site.state('p59', ({ settings }) => settings?.volume === 20);
    });

    await t.test('status lists every panel of every site, each time', async () => {
      for (let round = 0; round < 5; round++) await assertListed(62);
    });

    await t.test('a policy is listed, and history is answered', async () => {
      const put = await site.cli(...'policy put --name quiet --panel p1 --set volume=3'.split(' '));
      assert.equal(put.status, 0, put.stderr);
      for (let round = 0; round < 3; round++) {
        assert.match((await site.cli('policy', 'list')).stdout, /quiet/);
      }
      assert.match((await site.cli('history', 'p59')).stdout, /volume/);
    });

    await t.test('the console shows every panel, and gives commands', async () => {
      await seesMetric(web, 'agent_up{site="hq"} 1');
      const shown = async () =>
        (await web.request('/metrics')).body.match(/^panelfleet_panel_info\{/gm);
      await until('62 panels in the console', async () => (await shown())?.length === 62);
      const json = { commands: { hq: { target: { panels: ['p2'] }, set: { volume: 33 } } } };
      assert.equal((await web.request('/api/commands', { json })).status, 200);
      await site.state('p2', ({ settings }) => settings?.volume === 33);
    });

    await t.test('a restarted agent clears what went, and runs no stored command', async () => {
      await retains(t, broker, 'panelfleet/hq/panel/#', 180);
      await site.agent.stop('SIGKILL');
      await site.status('offline');
      await site.listener.publish(site.topic('panel/p3/set/volume'), '44', { retain: true });
      writeFileSync(site.inventoryFile, simulator.inventory.replace(/^p5\d,.*\n/gm, ''));
      await site.startAgent().prints(/ignoring the retained command/);
      await site.status('online');
      await site.listener.publish(site.topic('panel/p3/set/volume'), '', { retain: true });
      await retains(t, broker, 'panelfleet-pb/hq/panel/#', 100);
      await retains(t, broker, 'panelfleet/hq/panel/#', 150);
      assert.ok(
        !site.listener.all(site.topic('result')).some(({ values }) => values?.volume === 44),
      );
      await assertWorks(21);
    });

    await t.test('all comes back after a restart of the broker', async () => {
      await broker.stop('SIGKILL');
      await seesMetric(web, 'broker_connected{} 0');
      await broker.start();
      await site.connect({ reconnectPeriod: 0 });
      await retains(t, broker, 'panelfleet/+/panel/#', 156);
      await site.status('online');
      await seesMetric(web, 'broker_connected{} 1');
      for (const name of ['hq', 'depot']) await seesMetric(web, `agent_up{site="${name}"} 1`);
      await assertListed(52);
      await assertWorks(22);
    });
  });
}
