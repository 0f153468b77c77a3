// Brings each symptom about, and sees that the program uses the words that the guide quotes.
import assert from 'node:assert/strict';
import { Shell, testGuide } from '../support/manual.mjs';
import { until } from '../support/program.mjs';
import { startMailServer } from '../support/receivers.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { sideBySide, upWithOwnPanels } from './own-panels.mjs';

const id = 'lobby-1';

testGuide('guides/troubleshooting.md', async (t, guide) => {
  const sections = new Map(
    guide.text
      .split(/^## /m)
      .slice(1)
      .map((text) => [text.split('\n')[0], text]),
  );
  assert.doesNotMatch(guide.text, /^\|/m, 'the console shows this page, and draws no tables');

  const tests = {};
  /** Adds the test of one section, with the one panel that its examples name. */
  const symptom = (heading, panel, body) => {
    tests[heading] = async (t) => {
      const text = sections.get(heading);
      const shell = new Shell(t);
      const quotes = (words) => assert.ok(text.includes(`\`${words}\``), `nothing on '${words}'`);
      const example = () => guide.blocks('sh', heading).join('');
      /** Runs `script` until it prints `words`, whatever its status. */
      const says = async (words, script = example()) => {
        quotes(words);
        let printed;
        const look = async () => (printed = await shell.run(`{ ${script}\n} || true`));
        await until(
          () => `'${words}' in:\n${printed}`,
          async () => (await look()).includes(words),
        );
      };
      if (!panel) return body({ t, shell, says, example });

      const simulator = await startSimulator(t, [{ id, ...panel }]);
      const rows = `id,profile,address\n${id},${panel.profile},${simulator.address(id)}\n`;
      const up = (...flags) =>
        upWithOwnPanels(shell, simulator, {
          config: { timeouts: { reply: '1s', boot: '3s' } },
          flags: [shell.save('panels.csv', rows), ...flags],
        });
      await body({ shell, says, example, quotes, simulator, up });
    };
  };

  const samsung = { profile: 'samsung-mdc' };
  const status = `panelfleet status ${id}`;
  const alwaysOn = `panelfleet schedule put --name always --panel ${id} --on 0:00 --off 24:00`;

  symptom('It does not answer', samsung, async ({ shell, says, example, simulator, up }) => {
    await up();
    await simulator.fault(id, { silent: true });
    await says('no reply within');
    await simulator.unplug(id);
    await says('cannot connect: Connection refused');
    await simulator.replug(id);
    await simulator.fault(id, { silent: false });
    assert.match(await shell.run(example()), /power=ON/);
  });

  symptom('It did not come on', samsung, async ({ shell, says, example, simulator, up }) => {
    await up();
    await shell.run(`panelfleet get ${id} power`);
    assert.doesNotMatch(await shell.run(example()), /schedule/);
    await shell.run(`${alwaysOn}; panelfleet set ${id} power=off`);
    await says('a command holds it off');
    await shell.run(`panelfleet maintenance ${id}`);
    await says('In maintenance');
    await shell.run(`panelfleet release ${id}`);
    await until('the schedule', async () => /On, as/.test(await shell.run(example())));
    await simulator.change(id, { power: 'off' });
    await says('switched at the panel');
    await simulator.cutMains(id);
    await says('the panel did not wake within', `panelfleet set ${id} power=on`);
  });

  const deepSleeper = { ...samsung, set: { network_standby: false } };
  symptom('It will not go off', deepSleeper, async ({ shell, says, simulator, up }) => {
    await up();
    await says('off ends control over LAN');
    await shell.run(`panelfleet set ${id} network_standby=true`);
    await simulator.fault(id, { silent: true });
    await says('no answer about power');
    await simulator.fault(id, { silent: false, when_off: 'NEVER_WAKES' });
    await shell.run(`panelfleet set ${id} power=off`);
    await until('sleep', async () => /ASLEEP/.test(await shell.run(status)));
    await shell.run(`panelfleet set ${id} power=on`, { status: 1 });
    await simulator.change(id, { power: 'on' });
    await until('its return', async () => /ONLINE +ON/.test(await shell.run(status)));
    await says('it went silent and did not wake');
  });

  symptom('It shows the wrong input', samsung, async ({ shell, says, simulator, up }) => {
    await up();
    await says('is not one of', `panelfleet set ${id} source=hdmi9`);
    await simulator.fault(id, { ignore_sets: true });
    await says('and still reads');
    await simulator.fault(id, { ignore_sets: false });
    await says('OK');
    await shell.run(`panelfleet set ${id} power=off`);
    await says('it is off, so switch it on first');
  });

  symptom('It is missing in Home Assistant', samsung, async ({ shell, quotes, up }) => {
    const [flag, topic] = ['--home-assistant', 'homeassistant/device/#'];
    [flag, topic].forEach(quotes);
    const { port } = await up(flag);
    const listen = `mosquitto_sub -h 127.0.0.1 -p ${port} -t '${topic}' -F %t -C 2 -W 30`;
    assert.match(await shell.run(listen), /panel-lobby-1/);
  });

  symptom('No mail came', undefined, async ({ t, shell, says }) => {
    const mail = await startMailServer(t);
    const routes = [{ name: 'ops', mail: ['ops@example.org'] }];
    const configure = (changes) =>
      shell.save(
        'console.yaml',
        JSON.stringify({ notify: { smtp: { ...mail.config, ...changes }, routes } }),
      );

    shell.save('console.yaml', 'mqtt: {url: "mqtt://127.0.0.1"}');
    await says('has no routes');
    configure({ url: mail.config.url.replace('smtp:', 'smtps:') });
    await says('port 465 needs smtps://');
    configure({ ca_file: undefined });
    await says('give its authority as ca_file');
    configure({ password_file: shell.save('password', 'a guess') });
    await says('the mail server refused the login');
    configure({ url: (await startMailServer(t, 'none')).config.url });
    await says('the mail server offers no STARTTLS');
    configure({});
    await says('sent');
    assert.deepEqual((await mail.gets(1)).recipients, ['ops@example.org']);
  });

  assert.deepEqual([...sections.keys()], Object.keys(tests), 'the program links to these');
  await sideBySide(t, tests);
});
