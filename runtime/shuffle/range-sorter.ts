import type { KeyOrdering } from '../codec/key-order.js';
import { KeyRanges } from '../codec/key-ranges.js';
import { sortedOrder } from '../codec/key-sort.js';
import { ExternalSorter } from './external-sorter.js';
import { splitIntoBlocks, unpackPairs, type PairBlock } from './pair-block.js';
import { PartitionedBuffer } from './partitioned-buffer.js';
import type { Workspace } from './workspace.js';

const MAX_RECORDS_SORTED_AT_ONCE = 1 << 21;
const RANGES = 32;
const SAMPLES = 32 * RANGES;
/** If one range takes more than this of the keys, the input is nearly in order or has few keys, and is not split. */
const MAX_RANGE_SHARE = 1 / 4;

function sample(keys: readonly unknown[], from: number, until: number): unknown[] {
  return Array.from({ length: SAMPLES }, (_, i) => keys[from + Math.floor((i * (until - from)) / SAMPLES)]);
}

/** Ranges from the first half of the keys, if they also spread the second half. */
function chooseRanges(keys: readonly unknown[], ordering: KeyOrdering): KeyRanges | undefined {
  const half = keys.length >> 1;
  const sampled = sample(keys, 0, half);
  const order = sortedOrder(sampled, ordering);
  const bounds = Array.from({ length: RANGES - 1 }, (_, i) => sampled[order[((i + 1) * SAMPLES) / RANGES]!]);
  const ranges = new KeyRanges(bounds, ordering);
  const counts = new Uint32Array(RANGES);
  for (const key of sample(keys, half, keys.length)) counts[ranges.of(key)]!++;
  return Math.max(...counts) <= MAX_RANGE_SHARE * SAMPLES ? ranges : undefined;
}

/**
 * A stable sort that deals a large input out into ranges of keys, encoded, and then sorts one range at a time. Sorting
 * millions of objects at once misses the processor's cache at every step, and takes several times the memory.
 */
export class RangeSorter {
  private readonly sorter: ExternalSorter;
  private ranges: { readonly buffer: PartitionedBuffer; readonly of: (key: unknown) => number } | undefined;
  private maySplit = true;

  constructor(
    private readonly workspace: Workspace,
    private readonly ordering: KeyOrdering,
    private readonly recordsAtOnce = MAX_RECORDS_SORTED_AT_ONCE,
  ) {
    this.sorter = new ExternalSorter(workspace, ordering);
  }

  add(block: PairBlock): void {
    if (this.ranges) return this.ranges.buffer.add(block, this.ranges.of);
    this.sorter.add(block);
    const keys = this.maySplit && this.sorter.keysIfAllHeld;
    if (keys && keys.length >= this.recordsAtOnce) this.split(keys);
  }

  *results(): Generator<PairBlock> {
    if (!this.ranges) return yield* this.sorter.results();
    const { workspace, ordering, recordsAtOnce } = this;
    const { buffer } = this.ranges;
    const lengths = buffer.finish();
    const total = lengths.reduce((sum, length) => sum + length);
    for (let range = 0; range < RANGES; range++) {
      // Later keys may all have fallen into one range, and then splitting again would take off as little.
      const isSmaller = lengths[range]! <= MAX_RANGE_SHARE * total;
      const sorter = isSmaller
        ? new RangeSorter(workspace, ordering, recordsAtOnce)
        : new ExternalSorter(workspace, ordering);
      for (const frame of buffer.frames(range)) {
        workspace.poll();
        sorter.add(unpackPairs(frame));
      }
      yield* sorter.results();
    }
    buffer.dispose();
  }

  private split(keys: readonly unknown[]): void {
    this.maySplit = false;
    const ranges = chooseRanges(keys, this.ordering);
    if (!ranges) return;
    const buffer = new PartitionedBuffer(RANGES, this.workspace, Infinity);
    this.ranges = { buffer, of: (key) => ranges.of(key) };
    for (const block of splitIntoBlocks(this.sorter.takeHeld())) this.add(block);
  }
}
