import { decodeRecords, encodeRecords } from '../codec/records.js';
import { estimateRecords } from '../codec/size-estimate.js';
import { Combiners, type Fold } from './combiners.js';
import { blockLengthFor, packEncodedPairs, packPairs, splitIntoBlocks, type PairBlock } from './pair-block.js';
import type { PartitionedBuffer } from './partitioned-buffer.js';
import type { Workspace } from './workspace.js';

/** Keys of one partition, in order of first appearance, with the numbers of their combiners. */
interface Bucket {
  keys: unknown[];
  entries: number[];
  readonly sealed: { readonly keys: Uint8Array; readonly entries: Int32Array }[];
}

/**
 * Combines a map task's values by key on their way to a buffer. A key is partitioned and encoded when it is first seen,
 * while it is in the processor's cache, and so dies young: only its combiner stays in the heap.
 */
export class MapSideCombiner {
  private combiners: Combiners;
  private buckets: (Bucket | undefined)[] = [];
  private keyBytes = 0;

  constructor(
    private readonly output: PartitionedBuffer,
    private readonly partitionOf: (key: unknown) => number,
    private readonly workspace: Workspace,
    expectedKeys = 0,
  ) {
    this.combiners = new Combiners(workspace, expectedKeys);
  }

  add(block: PairBlock, fold: Fold): void {
    const newKeys: unknown[] = [];
    const firstEntry = this.combiners.values.length;
    this.combiners.add(block, fold, newKeys);
    if (newKeys.length > 0) this.route(newKeys, firstEntry);
    // A key that is flushed more than once is combined again by its reducer.
    if (this.combiners.isFull(() => this.keyBytes)) this.flush();
  }

  /** Moves everything to the buffer, and says how many keys that was. */
  flush(): number {
    const { values } = this.combiners;
    this.combiners.release();
    this.combiners = new Combiners(this.workspace);
    for (const [partition, bucket] of this.buckets.entries()) {
      if (!bucket) continue;
      this.seal(bucket);
      for (const { keys, entries } of bucket.sealed.splice(0)) {
        const gathered = new Array<unknown>(entries.length);
        for (let i = 0; i < entries.length; i++) gathered[i] = values[entries[i]!];
        this.write(partition, keys, gathered);
      }
    }
    this.keyBytes = 0;
    return values.length;
  }

  private route(keys: readonly unknown[], firstEntry: number): void {
    const { buckets, partitionOf } = this;
    const keyBytes = estimateRecords(keys, 2) / keys.length;
    const blockLength = blockLengthFor({ keys, values: [] });
    this.keyBytes += keys.length * keyBytes;
    for (let i = 0; i < keys.length; i++) {
      const bucket = (buckets[partitionOf(keys[i])] ??= { keys: [], entries: [], sealed: [] });
      bucket.entries.push(firstEntry + i);
      if (bucket.keys.push(keys[i]) < blockLength) continue;
      this.keyBytes = Math.max(0, this.keyBytes - bucket.keys.length * keyBytes);
      this.seal(bucket);
    }
  }

  private seal(bucket: Bucket): void {
    if (bucket.keys.length === 0) return;
    const [keys, entries] = [encodeRecords(bucket.keys), new Int32Array(bucket.entries)];
    bucket.sealed.push({ keys, entries });
    this.keyBytes += keys.byteLength + entries.byteLength;
    bucket.keys = [];
    bucket.entries = [];
  }

  private write(partition: number, keys: Uint8Array, values: readonly unknown[]): void {
    const { output, workspace } = this;
    workspace.poll();
    if (blockLengthFor({ keys: [], values }) >= values.length) {
      return output.addPairFrame(partition, packEncodedPairs(keys, values, workspace.compress), values.length);
    }
    // The combiners have grown too large to travel together.
    for (const block of splitIntoBlocks({ keys: decodeRecords(keys), values })) {
      output.addPairFrame(partition, packPairs(block, workspace.compress), block.values.length);
    }
  }
}
