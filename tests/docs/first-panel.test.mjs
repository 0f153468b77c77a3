import assert from 'node:assert/strict';
import { agree, button, card, link, openPage, reads } from '../browser/browser.mjs';
import { Shell, adapt, testGuide } from '../support/manual.mjs';
import { until } from '../support/program.mjs';
import { startSimulator } from '../support/simulator.mjs';
import { sideBySide, upWithOwnPanels } from './own-panels.mjs';

async function emptySite(t) {
  const simulator = await startSimulator(t, [{ id: 'lobby', profile: 'samsung-mdc' }]);
  const shell = new Shell(t);
  const { web } = await upWithOwnPanels(shell, simulator);
  return { simulator, shell, web, address: simulator.address('lobby') };
}

async function wentOffAndOn(simulator) {
  // On is repeated until the panel has booted.
  assert.match((await simulator.sets('lobby', 'power')).join(' '), /^OFF( ON)+$/);
}

/** The sentence of a panel that the schedule `title` governs, at any time of day. */
const governedBy = (title) =>
  new RegExp(`On, as '${title}' wants it on|Off, as '${title}' wants it off`);

testGuide('guides/first-panel.md', async (t, guide) => {
  guide.skip('sh', 'deploy/quickstart', 'it installs packages; it ends in `up --real`, as below');

  const inTheConsole = async (t) => {
    const { simulator, web, address } = await emptySite(t);
    const page = await openPage(t, web);
    const dialog = page.getByRole('dialog');
    const named = (words) => {
      assert.ok(guide.text.includes(`**${words}**`), `the guide does not name ${words}`);
      return words;
    };
    const field = (scope, words) => scope.getByLabel(new RegExp(`^${named(words)}`));

    await button(card(page, 'First steps'), named('Add panel')).click();
    await field(dialog, 'Name').fill('Lobby 1');
    await field(dialog, 'Address').fill(address);
    await field(dialog, 'Tags').fill('lobby');
    await agree(page, named('Save'));

    await link(page, 'Lobby 1').click();
    for (const power of ['off', 'on']) {
      await button(page, named(`Switch ${power}`)).click();
      await page.getByText(new RegExp(`Power: ${power} \\(confirmed\\)`, 'i')).waitFor();
    }
    await wentOffAndOn(simulator);

    const toFleet = () => link(page.getByRole('navigation'), named('Fleet')).click();
    await toFleet();
    await link(page, named('Make a first schedule')).click();
    await page.getByLabel('Name', { exact: true }).fill('Opening hours');
    await page.getByLabel(named('Switch it back')).check();
    await card(page, named('Panels')).getByRole('checkbox', { name: 'lobby' }).first().check();
    await field(card(page, named('Windows')), 'On at').fill('08:00');
    await field(card(page, 'Windows'), 'Off at').fill('18:30');
    await button(page, 'Save').click();
    await agree(page, 'Save');
    await page.getByText('Schedule Opening hours saved').waitFor();

    await toFleet();
    await link(page, 'Lobby 1').click();
    await reads(card(page, named('Why is it so?')), governedBy('Opening hours'));
  };

  const inATerminal = async (t) => {
    const { simulator, shell, address } = await emptySite(t);
    const probe = guide.block('console', 'probe');
    await shell.replay(adapt(probe, { '192.0.2.21:1515': address, '192.0.2.21': address }));

    const add = adapt(guide.block('sh', 'panel add'), { '192.0.2.21': address });
    assert.match(await shell.run(add), /added lobby-1/);
    await shell.run(guide.block('sh', 'power=off'));
    await wentOffAndOn(simulator);
    await shell.run(guide.block('sh', 'schedule put'));
    await until('the schedule to hold', async () =>
      governedBy('opening-hours').test(await shell.run('panelfleet status lobby-1')),
    );
  };

  await sideBySide(t, { 'in the console': inTheConsole, 'in a terminal': inATerminal });
});
