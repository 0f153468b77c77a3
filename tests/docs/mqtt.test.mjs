import assert from 'node:assert/strict';
import { startBroker } from '../support/broker.mjs';
import { Shell, adapt, testGuide } from '../support/manual.mjs';
import { openNow, store } from '../support/schedules.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { startSite } from '../support/site.mjs';

/** A block's messages. Each starts a line, and a line that continues one is indented. */
const messagesOf = (block) => block.split(/^(?=\{)/m).map((text) => JSON.parse(text));

testGuide('reference/mqtt.md', async (t, page) => {
  const { url, port } = await startBroker(t);
  const simulator = await startSimulator(t, [
    { id: 'lobby-1', profile: 'benq-st', tags: ['lobby'] },
    { id: 'lobby-2', profile: 'benq-st', tags: ['bremen', 'window'] },
  ]);
  const config = { ...simulator.config, inventory_editable: true };
  const site = await startSite(t, { url, inventory: simulator.inventory, config });
  const example = (words) => messagesOf(page.block('json', words));

  const shell = new Shell(t);
  const [watch, publish] = adapt(page.block('sh'), { ' -t ': ` -p ${port} -t ` }).split('\n');
  await shell.start(watch).prints(/^panelfleet\/hq\/status online$/m);
  await shell.run(publish);
  await site.listener.sees(site.topic('result'), ({ values }) => values?.power === 'ON');

  const [command, result] = example('"c-17"');
  assert.deepEqual(await site.command(command), [{ ...result, site: 'hq', total: 1 }]);

  const [target] = example('"with_tags"');
  const chosen = await site.command({ target, get: ['power'] });
  assert.deepEqual(
    chosen.map(({ panel }) => panel),
    ['lobby-2'],
  );

  const [state] = example('"seen_at"');
  await store(site, openNow({ name: 'late' }));
  await site.state('lobby-1', (real) => Object.keys(state).every((field) => field in real));

  const [event] = example('"epoch"');
  await site.event((real) => Object.keys(event).every((field) => field in real));

  for (const query of example('"q-1"')) {
    await site.listener.publish(site.topic('query'), query);
    const answer = await site.listener.sees(site.topic('answer'), ({ id }) => id === query.id);
    assert.equal(answer.error, undefined);
  }

  // The examples' addresses are replaced, so that no packet leaves loopback.
  const spare = await startSimulator(t, [{ id: 'spare', profile: 'benq-st' }]);
  const address = spare.address('spare');
  const [search] = example('"find_panels"');
  search.find_panels.addresses = [address];
  assert.equal((await site.command(search))[0].found[0].row.profile, 'benq-st');

  const [edit] = example('"put_panels"');
  edit.put_panels[0].address = address;
  assert.equal((await site.command(edit))[0].outcome, 'REFUSED');
  const { inventory_version } = await site.listener.sees(site.topic('health'));
  const [{ effect }] = await site.command({ ...edit, inventory_version });
  assert.match(effect.changes.join(), /^added lobby-3 at .*,removed lobby-2 at /);
});
