import { hashSignature, KeySignatures, LONG_KEY } from './key-signatures.js';

const INITIAL_SLOTS = 32;
const MAX_LOAD = 5 / 8;
/** Keys that are looked up together. The memory that they touch must fit the processor's cache. */
const GROUP = 256;

/** Writes the zeros, since a fresh page that is read before it is written faults twice, which takes five times as long. */
function emptySlots(count: number): Int32Array {
  return new Int32Array(4 * count).fill(0);
}

/**
 * Numbers distinct keys from 0 in order of first appearance.
 * Keys are held as words in typed arrays, since a `Map` compares objects by identity and misses the cache more.
 */
export class KeyTable {
  size = 0;
  /**
   * Four words a slot: the key's number plus one (0 for a free slot), and its signature. For a long key that is
   * `LONG_KEY`, its hash, and its offset in `longKeys`.
   */
  private slots: Int32Array;
  /** No key's words are a prefix of another's, so no length is kept. */
  private longKeys = new Int32Array(4 * INITIAL_SLOTS);
  private longKeysEnd = 0;
  private readonly sought = new KeySignatures();

  constructor(expectedKeys = 0) {
    this.slots = emptySlots(Math.max(INITIAL_SLOTS, 2 ** Math.ceil(Math.log2(expectedKeys / MAX_LOAD))));
  }

  get byteLength(): number {
    return this.slots.byteLength + this.longKeys.byteLength;
  }

  /** The key's number, which equals the former `size` when the key is new. */
  add(key: unknown): number {
    this.sought.setOne(key);
    return this.addSought(0);
  }

  /** As `add` for each key in turn, but several times faster on a table that has outgrown the processor's cache. */
  addAll(keys: readonly unknown[], numbers: Int32Array): void {
    for (let first = 0; first < keys.length; first += GROUP) {
      const count = Math.min(GROUP, keys.length - first);
      this.sought.setMany(keys, first, count);
      if (this.sought.longKeys.length === 0) numbers[first] = this.prefetchSlots(count);
      else this.prefetchLongKeys(count, numbers, first);
      this.addGroup(count, numbers, first);
    }
  }

  /** The key's number, or -1. */
  find(key: unknown): number {
    this.sought.setOne(key);
    return this.slots[this.probe(0)]! - 1;
  }

  /**
   * Reads what the probes will read. With no branch between the loads, the processor waits for many at once, and for
   * twice as many when a turn of the loop has four. The result is only to keep V8 from dropping the loads.
   */
  private prefetchSlots(count: number): number {
    const { slots } = this;
    const { words } = this.sought;
    const mask = slots.length - 4;
    let seen = 0;
    for (let at = 0; at + 12 < 4 * count; at += 16) {
      seen ^= slots[(words[at]! << 2) & mask]! ^ slots[(words[at + 4]! << 2) & mask]!;
      seen ^= slots[(words[at + 8]! << 2) & mask]! ^ slots[(words[at + 12]! << 2) & mask]!;
    }
    return seen;
  }

  /** The same for slots that may lead on to the words of long keys. */
  private prefetchLongKeys(count: number, scratch: Int32Array, from: number): void {
    const { slots, longKeys } = this;
    const { words } = this.sought;
    const mask = slots.length - 4;
    for (let i = 0; i < count; i++) {
      const slot = (words[4 * i]! << 2) & mask;
      scratch[from + i] = slots[slot + 3]! & -Number(slots[slot + 1] === LONG_KEY);
    }
    for (let i = from; i < from + count; i++) scratch[i] = longKeys[scratch[i]!]!;
  }

  /** Most keys are short, known, and in the first slot that is tried, and those are found without a call. */
  private addGroup(count: number, numbers: Int32Array, from: number): void {
    const { words } = this.sought;
    let { slots } = this;
    for (let i = 0, at = 0; i < count; i++, at += 4) {
      const slot = (words[at]! << 2) & (slots.length - 4);
      const first = words[at + 1]!;
      const held = slots[slot]!;
      const difference =
        (slots[slot + 1]! ^ first) | (slots[slot + 2]! ^ words[at + 2]!) | (slots[slot + 3]! ^ words[at + 3]!);
      if (difference === 0 && held !== 0 && first !== LONG_KEY) numbers[from + i] = held - 1;
      else {
        numbers[from + i] = this.addSought(at);
        ({ slots } = this);
      }
    }
  }

  private addSought(at: number): number {
    const slot = this.probe(at);
    const held = this.slots[slot]!;
    return held !== 0 ? held - 1 : this.insert(slot, at);
  }

  /** The slot that holds the sought key, or the free one where it belongs. */
  private probe(at: number): number {
    const { slots } = this;
    const { words } = this.sought;
    const first = words[at + 1]!;
    if (first === LONG_KEY) return this.probeLong(words[at]!, words[at + 2]!, words[at + 3]!);
    const second = words[at + 2]!;
    const third = words[at + 3]!;
    const mask = slots.length - 4;
    for (let slot = (words[at]! << 2) & mask; ; slot = (slot + 4) & mask) {
      const difference = (slots[slot + 1]! ^ first) | (slots[slot + 2]! ^ second) | (slots[slot + 3]! ^ third);
      if (difference === 0 || slots[slot] === 0) return slot;
    }
  }

  private probeLong(hash: number, start: number, end: number): number {
    const { slots, longKeys } = this;
    const { words } = this.sought.longKeys;
    const mask = slots.length - 4;
    for (let slot = (hash << 2) & mask; ; slot = (slot + 4) & mask) {
      if (slots[slot] === 0) return slot;
      if (slots[slot + 2] !== hash || slots[slot + 1] !== LONG_KEY) continue;
      const shift = slots[slot + 3]! - start;
      let at = start;
      while (at < end && longKeys[shift + at] === words[at]) at++;
      if (at === end) return slot;
    }
  }

  private insert(slot: number, at: number): number {
    const { slots } = this;
    const { words } = this.sought;
    const isLong = words[at + 1] === LONG_KEY;
    slots[slot + 3] = isLong ? this.keepLong(words[at + 2]!, words[at + 3]!) : words[at + 3]!;
    slots[slot + 2] = isLong ? words[at]! : words[at + 2]!;
    slots[slot + 1] = words[at + 1]!;
    slots[slot] = ++this.size;
    if (4 * this.size > MAX_LOAD * slots.length) this.growSlots();
    return this.size - 1;
  }

  private keepLong(start: number, end: number): number {
    const { words } = this.sought.longKeys;
    const offset = this.longKeysEnd;
    this.longKeysEnd += end - start;
    if (this.longKeysEnd > this.longKeys.length) {
      const grown = new Int32Array(Math.ceil(1.5 * this.longKeysEnd));
      grown.set(this.longKeys);
      this.longKeys = grown;
    }
    const { longKeys } = this;
    for (let at = start; at < end; at++) longKeys[offset + at - start] = words[at]!;
    return offset;
  }

  private growSlots(): void {
    const old = this.slots;
    const slots = (this.slots = emptySlots(old.length / 2));
    const mask = slots.length - 4;
    for (let from = 0; from < old.length; from += 4) {
      if (old[from] === 0) continue;
      const first = old[from + 1]!;
      const hash = first === LONG_KEY ? old[from + 2]! : hashSignature(first, old[from + 2]!, old[from + 3]!);
      let slot = (hash << 2) & mask;
      while (slots[slot] !== 0) slot = (slot + 4) & mask;
      for (let i = 0; i < 4; i++) slots[slot + i] = old[from + i]!;
    }
  }
}
