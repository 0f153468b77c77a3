// `panelfleet up`, as one user of one machine runs it.
import { join } from 'node:path';
import { listen } from './broker.mjs';
import { Console } from './console.mjs';
import { panelfleet, run, start, temporaryFolder } from './program.mjs';

export const anyPorts = ['--mqtt-port', 0, '--console-port', 0];

/** A state folder, with the means to run `up` and the other commands. */
export function machine(t) {
  const home = temporaryFolder(t);
  const options = { env: { XDG_STATE_HOME: home } };
  return {
    home,
    data: join(home, 'panelfleet'),
    cli: (...args) => run(panelfleet, args, options),
    users: (args, input) => run(panelfleet, ['console', 'user', ...args], { ...options, input }),
    shell: (line) => run('sh', ['-c', line], options),
    /** `web` makes requests to its console, and `setupLink` is there if it printed one. */
    async up(flags = anyPorts) {
      const program = start(t, panelfleet, ['up', ...flags], options);
      await program.prints(/Ctrl-C stops it/);
      const [url, port] = program.stdout.match(/mqtt:\/\/127.0.0.1:(\d+)/);
      const [page] = program.stdout.match(/http:\/\/127\S+/);
      const [setupLink] = program.stdout.match(/http:\/\/127\S+token=\w+/) ?? [];
      const web = Object.assign(new Console(), { t, program, url: page });
      return { program, url, port, page, web, setupLink, listener: await listen(t, url) };
    },
  };
}
