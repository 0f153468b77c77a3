// Each limit of the interface, at its edge and far beyond, under a cap on memory and time.
import assert from 'node:assert/strict';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { panelfleet, run, temporaryFolder, until } from '../support/program.mjs';
import { memoryCap, Rig, sanitized } from './rig.mjs';

const KiB = 1024;
const MiB = 1024 * KiB;
const timeCap = sanitized ? 300_000 : 60_000;

/** Publishes a payload, and returns the next message on `replyTopic`. */
async function reply({ site }, topic, payload, replyTopic = site.topic('result')) {
  const replies = () => site.listener.all(replyTopic);
  const before = replies().length;
  await site.listener.publish(topic, payload);
  return until(`a reply on ${replyTopic}`, () => replies()[before], timeCap);
}

function varint(number) {
  return number < 128 ? [number] : [(number % 128) + 128, ...varint(Math.floor(number / 128))];
}

/** A binary Command whose `set.volume` is a list within a list, `depth` times. */
function nestedBinary(depth) {
  const heads = [];
  let size = 0;
  const wrap = (...before) => {
    heads.push([...before, ...varint(size)]);
    size += heads.at(-1).length;
  };
  for (let level = 0; level < depth; ++level) {
    wrap(0x32); // Value.list_value
    if (level < depth - 1) wrap(0x0a); // ListValue.values
  }
  wrap(0x0a, 6, ...Buffer.from('volume'), 0x12);
  wrap(0x1a); // Command.set
  return Buffer.from(heads.reverse().flat());
}

test('the limits on messages', async (t) => {
  const silent = { id: 'silent', profile: 'iiyama-classic', faults: { silent: true } };
  const rig = await Rig.start(t, [{ id: 'a', profile: 'iiyama-classic' }, silent], {
    config: { timeouts: { reply: '20s' } },
  });
  const { site } = rig;
  const send = (payload, topic = 'command') => reply(rig, site.topic(topic), payload);
  const refused = (result, words) => {
    assert.equal(result.outcome, 'INVALID');
    assert.match(result.detail, words);
  };

  await t.test('256 KiB', async () => {
    const command = '{"target":{"panels":["a"]},"set":{"volume":1}}';
    assert.equal((await send(command.padEnd(256 * KiB))).outcome, 'OK');
    refused(await send(command.padEnd(256 * KiB + 1)), /256 KiB/);
    refused(await send(command.padEnd(16 * MiB)), /256 KiB/);
    refused(await send('1'.padEnd(MiB), 'panel/a/set/volume'), /256 KiB/);
    const query = '{"events":{}}'.padEnd(MiB);
    const answer = await reply(rig, site.topic('query'), query, site.topic('answer'));
    assert.match(answer.error, /256 KiB/);
  });

  await t.test('32 levels', async () => {
    const nested = (levels) => `${'['.repeat(levels - 2)}${']'.repeat(levels - 2)}`;
    const command = (levels) => `{"target":{"panels":["a"]},"set":{"volume":${nested(levels)}}}`;
    refused(await send(command(32)), /^volume: .* is not a whole number/);
    refused(await send(command(33)), /32 levels/);
    refused(await send(command(100_000)), /32 levels/);
    refused(await send(`{"volume":${nested(100_000)}}`, 'panel/a/set'), /32 levels/);
    for (const depth of [40, 20_000]) {
      refused(await reply(rig, 'panelfleet-pb/hq/command', nestedBinary(depth)), /32 levels/);
    }
  });

  await t.test('64 waiting commands', async () => {
    for (let number = 0; number < 100; ++number) {
      const command = { id: `k-${number}`, target: { panels: ['silent'] }, set: { key: 'up' } };
      await site.listener.publish(site.topic('command'), command);
    }
    const [last] = await site.results('k-99');
    assert.equal(last.outcome, 'BUSY');
    assert.match(last.detail, /64/);
    // One more may be running.
    const busy = site.listener.all(site.topic('result')).filter((r) => r.outcome === 'BUSY');
    assert.ok([35, 36].includes(busy.length), `${busy.length} were refused`);
  });

  await t.test('1,000 rows', async () => {
    for (const question of ['events', 'samples', 'usage']) {
      const ask = (limit) => site.query({ [question]: { panel: 'a', limit } });
      assert.equal((await ask(1000)).error, undefined);
      assert.match((await ask(1001)).error, /1,000/);
      assert.match((await ask(2 ** 32 - 1)).error, /1,000/);
    }
  });

  assert.equal((await site.set('a', { volume: 2 })).outcome, 'OK');
  rig.assertMemoryBelow(200);
});

test('the limits on files', async (t) => {
  const folder = temporaryFolder(t);
  const check = (name, text, size) => {
    const file = join(folder, name);
    writeFileSync(file, text);
    if (size) truncateSync(file, size);
    return run('prlimit', [...memoryCap, panelfleet, 'check', file], { timeout: timeCap });
  };
  const passes = ({ status, stderr }) => assert.equal(status, 0, stderr);
  const refused = ({ status, stderr }, words) => {
    assert.equal(status, 2, stderr);
    assert.match(stderr, words);
  };
  const inventory = (rows, note = '') => {
    const row = (_, index) => `p${index},benq-st,127.0.0.1:${index + 1},${note}\n`;
    return `id,profile,address,note\n${Array.from({ length: rows }, row).join('')}`;
  };

  await t.test('50,000 rows', async () => {
    passes(await check('panels.csv', inventory(50_000)));
    refused(await check('panels.csv', inventory(50_001)), /50,000 rows/);
  });

  await t.test('16 MiB', async () => {
    const large = inventory(50_000, 'x'.repeat(290));
    passes(await check('panels.csv', large.padEnd(16 * MiB, '\n')));
    refused(await check('panels.csv', large.padEnd(16 * MiB + 1, '\n')), /16 MiB/);
    refused(await check('panels.csv', inventory(1), 8192 * MiB), /16 MiB/);
    passes(await check('panels.csv', inventory(1).padEnd(16 * MiB, ',')));
  });

  const schedule = 'name: s\ntarget: {all: true}\nwindows: [{on_at: "08:00", off_at: "18:00"}]\n';
  await t.test('1 MiB', async () => {
    passes(await check('schedule.yaml', schedule.padEnd(MiB, '\n')));
    refused(await check('schedule.yaml', schedule.padEnd(MiB + 1, '\n')), /1 MiB/);
    refused(await check('agent.yaml', 'site: hq\n', 8192 * MiB), /1 MiB/);
  });

  await t.test('32 levels', async () => {
    const deep = `${'['.repeat(400_000)}${']'.repeat(400_000)}`;
    refused(await check('agent.yaml', `site: ${deep}`), /32 levels/);
    refused(await check('schedule.json', `{"name":"s","windows":${deep}}`), /32 levels/);
  });
});
