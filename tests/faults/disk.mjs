// A folder for a database, and the ways in which its disk can fail. Each way returns a function
// that ends it.
import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { atEnd, build, Program, run, temporaryFolder } from '../support/program.mjs';

const mebibytes = 64;

export class Disk {
  #full = false;

  /** It is a small tmpfs where mounting is allowed. Elsewhere a limit on file size stands in. */
  static async prepare(t, { mount = true } = {}) {
    const disk = new Disk();
    const outside = temporaryFolder(t);
    disk.folder = join(outside, 'disk');
    disk.database = join(disk.folder, 'site.db');
    disk.stuckFlag = join(outside, 'stuck');
    mkdirSync(disk.folder);
    const tmpfs = ['-t', 'tmpfs', '-o', `size=${mebibytes}m`, 'tmpfs', disk.folder];
    disk.mounted = mount && (await run('mount', tmpfs)).status === 0;
    if (disk.mounted) atEnd(t, () => run('umount', ['--lazy', disk.folder]));
    disk.t = t;
    return disk;
  }

  /** The environment that an agent needs for `stick`. */
  get env() {
    return {
      LD_PRELOAD: join(build, 'tests/faults/libstuck_disk.so'),
      // ThreadSanitizer would write a file there as it starts, and die of a limit on file size.
      TMPDIR: join(this.folder, 'none'),
      STUCK_DISK_WHILE: this.stuckFlag,
      ASAN_OPTIONS: `${process.env.ASAN_OPTIONS ?? ''}:verify_asan_link_order=0`,
    };
  }

  /** The `prlimit` flag that holds for an agent now. */
  get limit() {
    return `--fsize=${this.#full && !this.mounted ? 0 : 'unlimited'}:`;
  }

  /** `agent` gives the program that runs at the moment. */
  async fill(agent) {
    const filler = join(this.folder, 'filler');
    const setFull = async (full) => {
      this.#full = full;
      if (!this.mounted) await run('prlimit', ['--pid', agent().pid, this.limit]);
    };
    await setFull(true);
    if (this.mounted) {
      // The room that the log already has would otherwise last for minutes.
      await run('sqlite3', [this.database, '.timeout 2000', 'PRAGMA wal_checkpoint(TRUNCATE)']);
      assert.throws(() => writeFileSync(filler, Buffer.alloc(mebibytes << 20)), { code: 'ENOSPC' });
    }
    return () => {
      rmSync(filler, { force: true });
      return setFull(false);
    };
  }

  stick() {
    writeFileSync(this.stuckFlag, '');
    const end = () => rmSync(this.stuckFlag, { force: true });
    atEnd(this.t, end);
    return end;
  }

  async lock() {
    const holder = new Program('sqlite3', ['-bail', this.database]);
    const end = () => holder.stop();
    atEnd(this.t, end);
    holder.child.stdin.write(".timeout 20000\nBEGIN IMMEDIATE;\nSELECT 'held';\n");
    await holder.prints(/held/);
    return end;
  }
}
