import assert from 'node:assert/strict';
import { Shell, testGuide } from '../support/manual.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { anyPorts } from '../support/up.mjs';

testGuide('guides/up.md', async (t, guide) => {
  const shell = new Shell(t);
  const simulator = await startSimulator(t, [{ id: 'gate', profile: 'iiyama-classic' }]);
  shell.save('panels.csv', simulator.inventory);

  const onLoopback = [...anyPorts, '--wake-on-lan', simulator.config.wake_on_lan.address].join(' ');
  const sites = [/demo, with \d+ simulated panels/, /local, with 0 panels/, /local, with 1 panel/];
  const lines = guide.block('sh', 'panelfleet up panels.csv').trim().split('\n');
  assert.equal(lines.length, sites.length);
  for (const [i, line] of lines.entries()) {
    const up = shell.start(line.replace(/#.*|$/, onLoopback));
    await up.prints(/Ctrl-C stops it/);
    assert.match(up.stdout, sites[i]);
    assert.equal(await up.stop('SIGINT'), 0);
  }

  const config = shell.save('mine.yaml', guide.block('yaml'));
  const { port } = await shell.up(['--config', config, ...anyPorts]);
  const topic = 'homeassistant/device/panelfleet_demo/panel-lobby-1/config';
  await shell.run(`mosquitto_sub -h 127.0.0.1 -p ${port} -t ${topic} -C 1 -W 30`);

  guide.skip(
    'sh',
    'enable --now panelfleet-up',
    'tests/platforms/systemd-guest starts the service',
  );
  for (const words of ['--listen', ' init ', 'add-user', 'add-site', 'sudo install']) {
    guide.skip('sh', words, 'tests/e2e/up-site.test.mjs covers it');
  }
});
