// A policy on the volume that is replaced and deleted all the time, while people turn the knob.
import assert from 'node:assert/strict';
import { Editor } from './editor.mjs';

export const governed = [
  { id: 'kept-1', profile: 'iiyama-classic', tags: ['kept'] },
  { id: 'kept-2', profile: 'benq-st', tags: ['kept'] },
];

// No policy has this volume.
const byHand = 0;
// An iiyama's.
const highestVolume = 60;

export class Policies {
  /** `{ volume, sentAt, answeredAt, stored }` of each edit. A deletion has no volume. */
  edits = [];

  constructor({ site, simulator }, seed) {
    Object.assign(this, { site, simulator, editor: new Editor(site, seed, 'policy') });
    this.editor.start(() => {
      const deletes = this.edits.at(-1)?.volume && this.editor.random.between(1, 5) === 1;
      return this.#edit(deletes ? undefined : 1 + (this.edits.length % highestVolume));
    });
  }

  stop() {
    return this.editor.stop();
  }

  drift(random) {
    return this.simulator.change(random.pick(governed).id, { volume: byHand });
  }

  async #edit(volume) {
    const edit = { volume, sentAt: Date.now() };
    this.edits.push(edit);
    const put_policy = { name: 'quiet', target: { tags: ['kept'] }, set: { volume } };
    const result = await this.editor.send(volume ? { put_policy } : { delete_policy: 'quiet' });
    // A policy that was never stored is not there to be deleted.
    const outcomes = ['OK', 'INTERRUPTED', ...(volume ? [] : ['INVALID'])];
    assert.ok(outcomes.includes(result.outcome), JSON.stringify(result));
    edit.answeredAt = Date.now();
    edit.stored = result.outcome === 'OK' && !result.not_logged;
  }

  /** The edits that may be in force at `time`: the last one surely stored, and those since. */
  #inForce(time, delay) {
    const last = this.edits.findLastIndex((edit) => edit.stored && edit.answeredAt + delay < time);
    return this.edits.slice(Math.max(last, 0)).filter(({ sentAt }) => sentAt <= time);
  }

  /** Returns how many writes there were. `delay` is how late a frame may be read. */
  async checkWrites(delay) {
    let writes = 0;
    for (const { id } of governed) {
      for (const { name, value, at } of (await this.simulator.inspect(id)).sets) {
        const edits = this.#inForce(Date.parse(at), delay);
        assert.ok(
          name === 'volume' && edits.some(({ volume }) => volume === value),
          `${id} got ${name} ${value} at ${at}, under ${JSON.stringify(edits)}`,
        );
        ++writes;
      }
    }
    return writes;
  }

  /** `newcomer` has only what the broker retains. */
  async checkOutcome(newcomer) {
    const topic = this.site.topic('policy/quiet');
    const retained = newcomer.latest.get(topic)?.json?.set.volume;
    const possible = this.#inForce(Date.now(), 0).map(({ volume }) => volume);
    assert.ok(possible.includes(retained), `${retained} is retained, and none of ${possible}`);

    const complies = (volume) =>
      Promise.all(
        governed.map(({ id }) =>
          // The pause between repairs has grown with each drift.
          this.simulator.sees(id, ({ values }) => values.volume === volume, 60_000),
        ),
      );
    if (retained) await complies(retained);
    const volume = retained === 50 ? 51 : 50;
    await this.#edit(volume);
    await complies(volume);
    for (const { id } of governed) await this.simulator.change(id, { volume: byHand });
    await complies(volume);
  }
}
