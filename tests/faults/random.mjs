import { createHash } from 'node:crypto';

/** Repeatable choices. Each name is a stream of its own, so timing cannot change the draws. */
export class Random {
  #drawn = 0;

  constructor(seed, name) {
    this.key = `${seed}/${name}`;
  }

  /** A whole number from `low` to `high`. */
  between(low, high) {
    const digest = createHash('sha256').update(`${this.key}/${this.#drawn++}`).digest();
    return low + (digest.readUInt32BE() % (high - low + 1));
  }

  pick(items) {
    return items[this.between(0, items.length - 1)];
  }

  shuffled(items) {
    const left = [...items];
    return items.map(() => left.splice(this.between(0, left.length - 1), 1)[0]);
  }
}
