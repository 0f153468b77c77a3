// A private nginx on loopback.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Console } from './console.mjs';
import { freePort, start, temporaryFolder } from './program.mjs';

/** Runs it with the `server` block given. */
export async function startNginxWith(t, server) {
  const folder = temporaryFolder(t);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {}
    http {
      access_log off;
      ${temporary.map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
      ${server}
    }`,
  );
  const program = start(t, 'nginx', ['-p', folder, '-e', 'stderr', '-c', 'nginx.conf']);
  await program.prints(/getrlimit/); // Its last words on starting, by when it listens.
  return program;
}

/** `locations` are the lines of its one server. Returns the means to make requests through it. */
export async function startNginx(t, locations) {
  const port = await freePort();
  const server = `server { listen 127.0.0.1:${port}; ${locations.join('\n')} }`;
  const program = await startNginxWith(t, server);
  return Object.assign(new Console(), { t, program, url: `http://127.0.0.1:${port}/` });
}
