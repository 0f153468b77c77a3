// Edits a site's inventory all the time, by command and in the file. The file must always be whole,
// and hold exactly the edits that were made.
import assert from 'node:assert/strict';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { until } from '../support/program.mjs';
import { Editor } from './editor.mjs';

const profile = 'iiyama-classic';
const spares = ['spare-1', 'spare-2'].map((id) => ({ id, profile }));
// Their rows have no id. The first stays, and the second comes and goes.
const namesakes = [
  { id: 'atrium', name: 'Atrium', profile, tags: ['bonn'] },
  { id: 'ulm-atrium', name: 'Atrium', profile, tags: ['ulm'] },
];
export const edited = [...spares, ...namesakes];

const badRow = 'bad,,no-such-profile,127.0.0.1,1,,';

function lineOf({ id, name = '', profile, address, monitor_id, tags = [], mac = '' }) {
  return [id, name, profile, address, monitor_id, tags.join(';'), mac].join(',');
}

/** The first file. Only its namesake's id is written, so the first Atrium gets the plain one. */
export function firstSheet(panels) {
  const lines = panels.map((row) => lineOf(row.id === 'atrium' ? { ...row, id: '' } : row));
  return ['Our screens', 'id,name,profile,address,monitor_id,tags,mac', ...lines, ''].join('\n');
}

export class Inventory {
  /** How many edits changed the file. */
  changes = 0;

  #turn = Promise.resolve();

  constructor({ site, simulator }, seed) {
    Object.assign(this, { site, simulator, editor: new Editor(site, seed, 'inventory') });
    const edits = ['put', 'put', 'remove', 'toggleNamesake'];
    this.editor.start(() => this.#inTurn(() => this[this.editor.random.pick(edits)]()));
  }

  stop() {
    return this.editor.stop();
  }

  /** Adds a bad row, and returns the function that takes it out. */
  async spoil() {
    await this.#inTurn(() => this.#write([...this.#lines(), badRow]));
    return () => this.#inTurn(() => this.#write(this.#lines().filter((line) => line !== badRow)));
  }

  put() {
    const { id } = this.editor.random.pick(spares);
    const row = { ...this.#row(id), name: `Spare ${this.editor.random.between(1, 1e6)}` };
    return this.#command({ put_panels: [row] }, [...this.#linesWithout(id), lineOf(row)]);
  }

  remove() {
    const { id } = this.editor.random.pick(spares);
    return this.#command({ delete_panels: [id] }, this.#linesWithout(id));
  }

  // It also takes out the ids that a command has written down.
  toggleNamesake() {
    const [first, second] = namesakes.map(({ id }) => lineOf({ ...this.#row(id), id: '' }));
    const had = this.#lines().some((line) => line.endsWith(second));
    const others = this.#lines().filter((line) => !line.includes('Atrium'));
    this.#write([...others, ...(had ? [] : [second]), first, `# edit ${++this.changes}`]);
  }

  async #command(command, wanted) {
    const content = (lines) => lines.map((line) => line.replace(/^.*atrium,/, ',')).sort();
    const before = content(this.#lines());
    const result = await this.editor.send(command);
    const after = content(this.#lines());
    const what = `${JSON.stringify([command, result])} left:\n${after.join('\n')}`;
    const isDone = String(after) === String(content(wanted));
    const isUntouched = String(after) === String(before);
    // An edit that was made and then forgotten in a kill may fail when it is sent again.
    assert.ok(result.outcome === 'OK' ? isDone : isDone || isUntouched, what);
    if (before.includes(badRow)) assert.ok(result.outcome !== 'OK' && isUntouched, what);
    if (!isUntouched) ++this.changes;
  }

  /** `newcomer` has only what the broker retains. */
  async checkOutcome(newcomer) {
    const { site } = this;
    const wanted = this.#lines()
      .slice(2)
      .filter((line) => !line.startsWith('#'))
      .map((line) => line.replace(/^,(?=.*,ulm,)/, 'ulm-atrium,').replace(/^,/, 'atrium,'))
      .sort();
    const retained = () => [...newcomer.latest.values()].filter(({ text }) => text);
    const rows = () =>
      retained()
        .filter(({ topic }) => topic.endsWith('/info'))
        .map(({ json }) => lineOf(json))
        .sort();
    const what = () => `these rows:\n${wanted.join('\n')}\nand not:\n${rows().join('\n')}`;
    await until(what, () => String(rows()) === String(wanted));

    const ids = wanted.map((line) => line.split(',')[0]);
    const strays = () =>
      retained()
        .map(({ topic }) => topic)
        .filter((topic) => topic.includes('/panel/') && !ids.includes(topic.split('/')[3]));
    await until(
      () => `${strays()} to be cleared`,
      () => strays().length === 0,
    );
    await newcomer.sees(
      site.topic('health'),
      ({ panels, inventory_fault }) => panels === ids.length && !inventory_fault,
    );
    const healths = site.listener.all(site.topic('health'));
    assert.deepEqual(
      healths.flatMap((health) => health?.id_changes ?? []),
      [],
    );
  }

  #row(id) {
    return this.simulator.panels.find((row) => row.id === id);
  }

  #lines() {
    return readFileSync(this.site.inventoryFile, 'utf8').split('\n').filter(Boolean);
  }

  #linesWithout(id) {
    return this.#lines().filter((line) => !line.startsWith(`${id},`));
  }

  #write(lines) {
    const draft = `${this.site.inventoryFile}.draft`;
    writeFileSync(draft, lines.join('\n') + '\n');
    renameSync(draft, this.site.inventoryFile);
  }

  // The test's own edits must not overwrite each other.
  #inTurn(action) {
    const done = this.#turn.then(action);
    this.#turn = done.catch(() => {});
    return done;
  }
}
