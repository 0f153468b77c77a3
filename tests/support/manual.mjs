// Reads the manual's examples, and types them as a reader would. For example:
//
//   testGuide('guides/policies.md', async (t, guide) => {
//     const shell = new Shell(t);
//     await shell.demo();
//     shell.save('lobby.yaml', guide.block('yaml', 'name: lobby'));
//     assert.match(await shell.run(guide.block('sh', 'policy put')), /stored/);
//     await shell.replay(guide.block('console', 'policy show'));
//     guide.skip('sh', 'systemctl', 'tests/platforms/systemd-guest runs it');
//   });
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseMarkdown } from './markdown.mjs';
import { build, root, run, start, temporaryFolder, until } from './program.mjs';
import { machine } from './up.mjs';

/** A page under docs/, which remembers the blocks that nobody has asked for. */
export class Page {
  constructor(name) {
    this.name = name;
    this.text = readFileSync(join(root, 'docs', name), 'utf8');
    this.allBlocks = parseMarkdown(this.text).blocks;
    this.untested = new Set(this.allBlocks);
  }

  /** The text of the only block in `language` that has `words`. */
  block(language, words = '') {
    const found = this.#take((block) => block.language === language && block.text.includes(words));
    assert.equal(
      found.length,
      1,
      `${this.name}: ${found.length} ${language} blocks have '${words}'`,
    );
    return found[0];
  }

  /** The texts of the blocks in `language`, in the whole page or in one section and those below. */
  blocks(language, heading) {
    const found = this.#take(
      (block) => block.language === language && (!heading || block.headings.includes(heading)),
    );
    assert.ok(found.length > 0, `${this.name}: no ${language} block in ${heading ?? 'the page'}`);
    return found;
  }

  /** Excuses one block from `testGuide`. `reason` says where else it is run, or why it cannot be. */
  skip(language, words, reason) {
    assert.ok(reason, `${this.name}: say why '${words}' is not tested`);
    this.block(language, words);
  }

  #take(wanted) {
    const found = this.allBlocks.filter(wanted);
    for (const block of found) this.untested.delete(block);
    return found.map(({ text }) => text);
  }
}

/** The test of one guide. It fails if `body` leaves out a block, so a new example needs a test. */
export function testGuide(name, body) {
  test(name, async (t) => {
    const guide = new Page(name);
    await body(t, guide);
    const untested = [...guide.untested].map(({ line }) => `docs/${name}:${line}`);
    assert.deepEqual(untested, [], `test these blocks, or skip them with a reason: ${untested}`);
  });
}

/** Swaps what cannot be used as printed, such as a host, and fails if the text no longer has it. */
export function adapt(text, replacements) {
  for (const [printed, used] of Object.entries(replacements)) {
    assert.ok(text.includes(printed), `there is no '${printed}' in:\n${text}`);
    text = text.replaceAll(printed, () => used);
  }
  return text;
}

/** A reader's terminal: an empty folder, a state folder of its own, and `panelfleet` on the PATH. */
export class Shell {
  constructor(t, env = {}) {
    this.t = t;
    this.machine = machine(t);
    this.cwd = temporaryFolder(t);
    this.env = { XDG_STATE_HOME: this.machine.home, PATH: `${build}:${process.env.PATH}`, ...env };
  }

  /** Starts `panelfleet up`, by default with simulated panels. Later commands find it unaided. */
  up(flags) {
    return this.machine.up(flags);
  }

  /** Like `up()`, but returns once every simulated panel has answered. */
  async demo() {
    const up = await this.up();
    const [, count] = up.program.stdout.match(/with (\d+) simulated panels/);
    const online = async () => (await this.machine.cli('status')).stdout.match(/ ONLINE /g);
    await until('the panels', async () => (await online())?.length === Number(count));
    return up;
  }

  /** Writes a file into the folder, and returns its path. */
  save(name, text) {
    writeFileSync(join(this.cwd, name), text);
    return join(this.cwd, name);
  }

  /** Runs a script up to its first failure, and returns what it printed, errors included. */
  async run(script, { status = 0, input } = {}) {
    const args = ['-e', '-o', 'pipefail', '-c', `exec 2>&1\n${script}`];
    const ended = await run('bash', args, { cwd: this.cwd, env: this.env, input });
    assert.equal(ended.status, status, `${script}\nended with ${ended.status}:\n${ended.stdout}`);
    assert.doesNotMatch(ended.stdout, /Sanitizer:|runtime error:/);
    return ended.stdout;
  }

  /** Starts one command that runs until the test ends, and returns its `Program`. */
  start(command) {
    return start(this.t, 'bash', ['-c', `exec ${command}`], { cwd: this.cwd, env: this.env });
  }

  /** Runs each `$ command` of a console block. It must print what follows; `…` matches anything. */
  async replay(transcript, options) {
    assert.ok(transcript.startsWith('$ '), `a transcript starts with a command:\n${transcript}`);
    for (const step of transcript.split(/^\$ /m).slice(1)) {
      const [, command, expected] = step.match(/^(.*?[^\\])\n(.*)$/s);
      const pattern = expected.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '[^]*');
      const printed = await this.run(command, options);
      if (!new RegExp(`^${pattern}$`).test(printed)) assert.equal(printed, expected);
    }
  }
}
