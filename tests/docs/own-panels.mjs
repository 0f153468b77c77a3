// `panelfleet up` for a reader with panels of their own, which the simulator stands in for.
import { anyPorts } from '../support/up.mjs';

/**
 * Starts a real site in `shell`. Wake-on-LAN goes to the simulator, polls are quick, and
 * `config` adds further sections.
 */
export function upWithOwnPanels(shell, simulator, { config, flags = [] } = {}) {
  const sections = {
    ...simulator.config,
    poll: { status: '500ms', health: '2s' },
    schedules: { clock_wait: '0s' },
    ...config,
  };
  const file = shell.save('up.yaml', JSON.stringify(sections));
  return shell.up(['--real', '--config', file, ...anyPorts, ...flags]);
}

/** Runs subtests, given by name, at the same time: they mostly wait for panels. */
export function sideBySide(t, tests) {
  return t.test('side by side', { concurrency: true }, (t) =>
    Promise.all(Object.entries(tests).map(([name, body]) => t.test(name, body))),
  );
}
