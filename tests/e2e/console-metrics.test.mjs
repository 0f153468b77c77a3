// /metrics and the alert rules, as Prometheus's own tool sees them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startAll } from '../support/console.mjs';
import { root, run, until } from '../support/program.mjs';

const rules = join(root, 'deploy/prometheus/alerts.yml');

async function promtool(args, input) {
  const { status, stdout, stderr } = await run('promtool', args, { input });
  assert.equal(status, 0, stdout + stderr);
}

test('the alert rules are valid and pass their tests', async () => {
  await promtool(['check', 'rules', rules]);
  await promtool(['test', 'rules', join(root, 'tests/console/alerts_test.yml')]);
});

test('the metrics follow the fleet', async (t) => {
  const { broker, simulator, site, web } = await startAll(t, [
    { id: 'hot', name: 'Say "hi" \\ bye', profile: 'iiyama-classic' },
    { id: 'gone', profile: 'benq-st' },
  ]);
  let text;
  const shows = (line) =>
    until(
      () => `${line} in:\n${text}`,
      async () => (text = (await web.request('/metrics')).body).includes(line),
    );

  await simulator.change('hot', { temperatures_c: [75] });
  await simulator.unplug('gone');
  await shows('panelfleet_panel_alert{site="hq",panel="hot",alert="OVERHEAT"} 1');
  await shows('panelfleet_panel_up{site="hq",panel="gone"} 0');
  assert.ok(text.includes('celsius{site="hq",panel="hot",sensor="1"} 75'), text);
  assert.ok(text.includes('name="Say \\"hi\\" \\\\ bye"'), text);
  assert.doesNotMatch(text, /power_on\{site="hq",panel="gone"/);
  await promtool(['check', 'metrics'], text);
  const used = readFileSync(rules, 'utf8').match(/panelfleet_\w+/g);
  assert.ok(used.includes('panelfleet_agent_up'));
  for (const name of used) {
    assert.ok(text.includes(`\n${name}{`), `the rules use ${name}, which is not served`);
  }

  await site.agent.stop('SIGKILL');
  await shows('panelfleet_agent_up{site="hq"} 0');
  assert.doesNotMatch(text, /panelfleet_panel_/);

  await broker.stop();
  await shows('panelfleet_broker_connected{} 0');
  assert.doesNotMatch(text, /panelfleet_agent_/);
  await promtool(['check', 'metrics'], text);
});
