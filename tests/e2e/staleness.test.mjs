// What the commands and the console say of a site whose will was lost, or whose clock is wrong.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { startConsole, startPanels } from '../support/console.mjs';
import { until } from '../support/program.mjs';

test('a retained `online` counts only while the agent lives', async (t) => {
  const broker = await startBroker(t);
  const panels = [{ id: 'a', profile: 'iiyama-classic' }];
  const config = { mqtt: { encodings: ['json'] } };
  const { site } = await startPanels(t, broker.url, panels, { config });
  await site.state('a', ({ power }) => power === 'ON');
  const health = await site.listener.sees(site.topic('health'));
  assert.ok(Math.abs(Date.now() - Date.parse(health.published_at)) < 70_000, health.published_at);

  const retain = (topic, payload) =>
    site.listener.publish(site.topic(topic), payload, { retain: true });
  const dateHealth = (minutes) =>
    retain('health', { ...health, published_at: new Date(Date.now() + minutes * 60_000) });
  const expectStatus = async (exit, row) => {
    const { status, stdout, stderr } = await site.cli('status');
    assert.match(stdout, row);
    assert.equal(status, exit, stderr);
    return stderr;
  };
  const pings = () => site.listener.all(site.topic('query')).length;

  await t.test('a live agent whose clock differs is asked, and is current', async () => {
    await expectStatus(0, /^a +ONLINE +ON /m);
    assert.equal(pings(), 0);
    for (const minutes of [-60, 60]) {
      await dateHealth(minutes);
      await expectStatus(0, /^a +ONLINE +ON /m);
    }
    assert.equal(pings(), 2);
  });

  await t.test('after a lost will the site is stale, and is sent nothing', async () => {
    await site.agent.stop('SIGKILL');
    await site.status('offline');
    await retain('status', 'online');
    await dateHealth(-4);
    const stderr = await expectStatus(1, /^a +STALE +\d{4}-[\d :-]+$/m);
    assert.match(stderr, /site hq is offline \(its health is out of date\)/);
    assert.match((await site.cli('set', 'a', 'power=off')).stderr, /^not sent: /);
    assert.deepEqual(site.listener.all(site.topic('command')), []);

    const web = await startConsole(t, broker.url);
    const metrics = async () => (await web.request('/metrics')).body;
    await until('the console to connect', async () => /agent_up/.test(await metrics()));
    assert.match(await metrics(), /^panelfleet_agent_up\{site="hq"\} 0$/m);
  });

  await t.test('an older agent, whose health has no date, is taken at its word', async () => {
    await retain('health', { ...health, published_at: undefined });
    await expectStatus(0, /^a +ONLINE +ON /m);
  });

  await t.test('a power assumed from before a restart is unknown until it answers', async () => {
    await retain('panel/a/state', { power: 'ON', power_assumed: true });
    await expectStatus(0, /^PANEL\na\n$/);
  });
});
