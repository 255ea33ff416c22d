import { KeyTable } from '../codec/key-table.js';
import { estimateRecords, estimateSize } from '../codec/size-estimate.js';
import type { PairBlock } from './pair-block.js';
import type { Workspace } from './workspace.js';

/** How one input's values enter a key's combiner. */
export interface Fold {
  readonly create: (value: unknown) => unknown;
  readonly merge: (combiner: unknown, value: unknown) => unknown;
}

export const unchanged = (value: unknown): unknown => value;

/** A combiner for each key, in memory and in order of first appearance. Its owner keeps the keys themselves. */
export class Combiners {
  readonly values: unknown[] = [];
  private readonly table: KeyTable;
  private entries = new Int32Array(0);
  private records = 0;
  private nextCheck = 0;
  private lastTouched = 0;

  constructor(
    private readonly workspace: Workspace,
    expectedKeys = 0,
  ) {
    this.table = new KeyTable(expectedKeys);
  }

  /** Appends the keys that it has not seen before to `newKeys`. */
  add({ keys, values: added }: PairBlock, { create, merge }: Fold, newKeys: unknown[]): void {
    if (this.entries.length < keys.length) this.entries = new Int32Array(keys.length);
    const { entries, values } = this;
    this.table.addAll(keys, entries);
    let entry = 0;
    for (let i = 0; i < keys.length; i++) {
      entry = entries[i]!;
      if (entry < values.length) values[entry] = merge(values[entry], added[i]);
      else {
        newKeys.push(keys[i]);
        values.push(create(added[i]));
      }
    }
    this.records += keys.length;
    this.lastTouched = entry;
  }

  isFull(keyBytes: () => number): boolean {
    const { values, workspace } = this;
    if (this.records >= workspace.forceSpillRecords) return true;
    if (this.records < this.nextCheck) return false;
    this.nextCheck = this.records + Math.min(this.records / 16, 32_768);
    // An even sample misses the few huge groups of a skewed input; the last record's group is likely one of them.
    const valueBytes = estimateRecords(values) + estimateSize(values[this.lastTouched]);
    return !workspace.pool.hold(this, this.table.byteLength + keyBytes() + valueBytes);
  }

  release(): void {
    this.workspace.pool.release(this);
  }
}
