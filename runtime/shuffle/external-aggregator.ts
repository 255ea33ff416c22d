import { KeyWords } from '../codec/key-words.js';
import { estimateRecords } from '../codec/size-estimate.js';
import { Combiners, unchanged, type Fold } from './combiners.js';
import { splitIntoBlocks, unpackPairs, type PairBlock } from './pair-block.js';
import { PartitionedBuffer } from './partitioned-buffer.js';
import type { Workspace } from './workspace.js';

const FAN_OUT = 32;
/** Below this depth a bucket is one key in all likelihood, and splitting it again cannot help. */
const MAX_DEPTH = 4;

/**
 * Combines values by key in bounded memory. When the table fills, its combiners go to disk in buckets by hash, and
 * each bucket is later aggregated alone. A key's combiners are merged in the order in which they were made.
 */
export class ExternalAggregator {
  private keys: unknown[] = [];
  private combiners: Combiners;
  private buckets: PartitionedBuffer | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly mergeCombiners: Fold['merge'],
    private readonly depth = 0,
  ) {
    this.combiners = new Combiners(workspace);
  }

  add(block: PairBlock, fold: Fold): void {
    const { keys, combiners, depth } = this;
    combiners.add(block, fold, keys);
    const canSplit = depth < MAX_DEPTH && keys.length > Math.min(depth, 1);
    if (canSplit && combiners.isFull(() => estimateRecords(keys))) this.spill();
  }

  *results(): Generator<PairBlock> {
    if (!this.buckets) return yield* this.drain();
    this.spill();
    const fold = { create: unchanged, merge: this.mergeCombiners };
    for (let bucket = 0; bucket < FAN_OUT; bucket++) {
      const aggregator = new ExternalAggregator(this.workspace, this.mergeCombiners, this.depth + 1);
      for (const frame of this.buckets.frames(bucket)) {
        this.workspace.poll();
        aggregator.add(unpackPairs(frame), fold);
      }
      yield* aggregator.results();
    }
    this.buckets.dispose();
  }

  private *drain(): Generator<PairBlock> {
    yield* splitIntoBlocks({ keys: this.keys, values: this.combiners.values });
    this.combiners.release();
    this.combiners = new Combiners(this.workspace);
    this.keys = [];
  }

  private spill(): void {
    const buckets = (this.buckets ??= new PartitionedBuffer(FAN_OUT, this.workspace));
    const words = new KeyWords();
    const bucketOf = (key: unknown) => words.set(key).hash(this.depth + 1) & (FAN_OUT - 1);
    for (const block of this.drain()) buckets.add(block, bucketOf);
    buckets.spill();
  }
}
