// Runs programs for a test, and ends them and removes their files when the test is over.
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const build = resolve(root, process.env.PANELFLEET_BUILD ?? 'build');
export const panelfleet = join(build, 'panelfleet');

const cleanUps = new WeakMap();

/** Like `t.after`, but the last to be registered runs first. One that is `early` precedes all. */
export function atEnd(t, action, { early = false } = {}) {
  if (!cleanUps.has(t)) {
    cleanUps.set(t, { early: [], others: [] });
    t.after(async () => {
      const errors = [];
      const { early, others } = cleanUps.get(t);
      for (const cleanUp of [...others, ...early].reverse()) {
        await Promise.resolve()
          .then(cleanUp)
          .catch((error) => errors.push(error));
      }
      if (errors.length > 0) throw errors[0];
    });
  }
  cleanUps.get(t)[early ? 'early' : 'others'].push(action);
}

export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'panelfleet-'));
  atEnd(t, () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const startsListening = (socket) => once(socket, 'listening').catch(() => false);

/**
 * A TCP port below the range that the kernel hands out, where it would be taken again before it is
 * used. No other test file gets it while this one runs, even if nothing listens on it.
 */
export async function freePort() {
  for (;;) {
    const port = 10_000 + Math.floor(Math.random() * 22_000);
    // The UDP port of that number is a lock that ends with this process.
    const claim = createSocket('udp4').bind(port, '127.0.0.1').unref();
    if (!(await startsListening(claim))) {
      claim.close();
      continue;
    }
    const server = createServer().listen(port, '127.0.0.1');
    if (!(await startsListening(server))) continue;
    await once(server.close(), 'close');
    return port;
  }
}

/** Polls until `condition` gives something truthy, and returns that. `what` may be a function. */
export async function until(what, condition, timeout = 30_000) {
  // The wall clock may be set meanwhile, as on a virtual machine that was paused.
  const deadline = performance.now() + timeout;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (performance.now() > deadline) {
      throw new Error(`timed out waiting for ${typeof what === 'function' ? what() : what}`);
    }
    await sleep(20);
  }
}

export class Program {
  stdout = '';
  stderr = '';

  constructor(command, args, { env, ...options } = {}) {
    const PATH = `${process.env.PATH}:/usr/sbin`;
    this.child = spawn(command, args.map(String), {
      ...options,
      env: { ...process.env, PATH, ...env },
    });
    this.pid = this.child.pid;
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.child.stdin.on('error', () => {}); // A program may end without reading its input.
    /** The exit status, or the name of the signal. */
    this.exited = once(this.child, 'close').then(([status, signal]) => status ?? signal);
  }

  get output() {
    return this.stdout + this.stderr;
  }

  /** Waits for the program to print something, and returns the match. */
  prints(pattern, timeout) {
    const what = () => `${pattern} in:\n${this.output}`;
    return until(what, () => this.output.match(pattern), timeout);
  }

  async stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    const lastResort = setTimeout(() => this.child.kill('SIGKILL'), 15_000);
    const status = await this.exited;
    clearTimeout(lastResort);
    return status;
  }

  assertSound() {
    const crashed = ['SIGSEGV', 'SIGABRT', 'SIGBUS'].includes(this.child.signalCode);
    if (crashed || /Sanitizer:|runtime error:/.test(this.stderr)) {
      throw new Error(`${this.child.spawnargs.join(' ')} crashed:\n${this.stderr}`);
    }
  }
}

/** Starts a program that runs until the test ends. A crash or a sanitizer's report fails the test. */
export function start(t, command, args, options) {
  const program = new Program(command, args, options);
  atEnd(t, async () => {
    await program.stop();
    program.assertSound();
  });
  return program;
}

/** Runs a program to its end, and returns `{ status, stdout, stderr }`. */
export async function run(command, args, { input, ...options } = {}) {
  const program = new Program(command, args, { timeout: 120_000, ...options });
  program.child.stdin.end(input);
  const status = await program.exited;
  program.assertSound();
  return { status, stdout: program.stdout, stderr: program.stderr };
}

/** Parses output that has one JSON message a line. */
export function jsonLines(text) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
