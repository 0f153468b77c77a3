import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, test } from 'node:test';
import { startBroker } from '../support/broker.mjs';
import { startFleet } from '../support/fleet.mjs';
import { atEnd } from '../support/program.mjs';
import { startSite } from '../support/site.mjs';

const chain = (line, medium, variants) =>
  variants.map((variant, n) => ({
    id: `${line}-${n}`,
    profile: 'philips-sicp',
    tags: [line],
    line,
    medium,
    faults: { variant },
  }));

describe('Philips', { concurrency: true }, () => {
  test('a broadcast has the group byte unless the whole chain lacks it', async (t) => {
    const panels = [
      ...chain('with', 'lan', [0, 0]),
      ...chain('without', 'serial', [1, 1]),
      ...chain('mixed', 'gateway', [1, 0]),
    ];
    const { simulator, site } = await startFleet(t, panels);
    const all = { target: { all: true }, set: { mute: true }, broadcast: true };
    const results = await site.command(all);
    assert.equal(results.length, panels.length);
    for (const { panel, verified } of results) {
      assert.equal(verified, true, panel);
      const { sets } = await simulator.inspect(panel);
      assert.deepEqual(
        sets.map(({ value, broadcast = false }) => [value, broadcast]),
        [[true, panel !== 'mixed-0']],
        panel,
      );
    }
  });

  test('a panel without groups gets no set before it has answered in its own form', async (t) => {
    const heard = [];
    let power = '050119011c';
    const server = createServer((socket) => {
      socket.on('error', () => {});
      socket.on('data', (bytes) => {
        const request = bytes.toString('hex');
        heard.push(request);
        if (request === '050118021e') power = '050119021f';
        const nav = '050100181c';
        const reply = { '0401191c': power, '050118021e': '0501000602' }[request] ?? nav;
        socket.write(Buffer.from(reply, 'hex'));
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    atEnd(t, () => server.close());
    const site = await startSite(t, {
      url: (await startBroker(t)).url,
      inventory: `id,model,address\na,Philips BDL4771V,127.0.0.1:${server.address().port}\n`,
    });
    await site.state('a');
    const result = await site.set('a', { power: 'on' });
    assert.equal(result.verified, true, result.detail);
    assert.deepEqual(heard.slice(0, 2), ['050100191d', '0401191c']);
    assert.ok(heard.includes('050118021e'));
  });
});
