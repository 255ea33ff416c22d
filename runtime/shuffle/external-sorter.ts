import { comparatorOf, type KeyOrdering } from '../codec/key-order.js';
import { sortedOrder } from '../codec/key-sort.js';
import { mergeRuns } from './merge-runs.js';
import { blockLengthFor, estimatePairs, packPairs, unpackPairs, type PairBlock } from './pair-block.js';
import type { Segment, SpillFile } from './spill-file.js';
import type { Workspace } from './workspace.js';

/** Each run being merged holds a block in memory. */
const MAX_FAN_IN = 32;
const SORT_BYTES_PER_RECORD = 32;

/** A stable sort of pairs by key in bounded memory. */
export class ExternalSorter {
  private keys: unknown[] = [];
  private values: unknown[] = [];
  private heldBytes = 0;
  private file: SpillFile | undefined;
  private runs: Segment[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly ordering: KeyOrdering,
  ) {}

  /** Undefined once some have spilled. */
  get keysIfAllHeld(): readonly unknown[] | undefined {
    return this.file ? undefined : this.keys;
  }

  /** Gives up the pairs that are in memory, in the order in which they came. */
  takeHeld(): PairBlock {
    const { keys, values } = this;
    this.keys = [];
    this.values = [];
    this.heldBytes = 0;
    this.workspace.pool.release(this);
    return { keys, values };
  }

  add(block: PairBlock): void {
    const { keys, values, workspace } = this;
    for (let i = 0; i < block.keys.length; i++) {
      keys.push(block.keys[i]);
      values.push(block.values[i]);
    }
    this.heldBytes += estimatePairs(block, 8) + block.keys.length * SORT_BYTES_PER_RECORD;
    if (keys.length >= workspace.forceSpillRecords || !workspace.pool.hold(this, this.heldBytes)) {
      this.runs.push(this.writeRun(this.drainSorted()));
    }
  }

  *results(): Generator<PairBlock> {
    if (!this.file) return yield* this.drainSorted();
    if (this.runs.length >= MAX_FAN_IN) this.runs.push(this.writeRun(this.drainSorted()));
    const compare = comparatorOf(this.ordering);
    while (this.runs.length > MAX_FAN_IN) {
      const merged: Segment[] = [];
      for (let from = 0; from < this.runs.length; from += MAX_FAN_IN) {
        const group = this.runs.slice(from, from + MAX_FAN_IN).map((run) => this.readRun(run));
        merged.push(this.writeRun(mergeRuns(group, compare)));
      }
      this.runs = merged;
    }
    yield* mergeRuns([...this.runs.map((run) => this.readRun(run)), this.drainSorted()], compare);
    this.file.remove();
  }

  private *drainSorted(): Generator<PairBlock> {
    const { keys, values } = this;
    const order = sortedOrder(keys, this.ordering);
    const length = blockLengthFor({ keys, values });
    for (let from = 0; from < order.length; from += length) {
      const block = { keys: [] as unknown[], values: [] as unknown[] };
      for (let i = from, end = Math.min(order.length, from + length); i < end; i++) {
        block.keys.push(keys[order[i]!]);
        block.values.push(values[order[i]!]);
      }
      yield block;
    }
    this.takeHeld();
  }

  private writeRun(blocks: Iterable<PairBlock>): Segment {
    const { workspace } = this;
    function* frames() {
      for (const block of blocks) {
        workspace.poll();
        yield packPairs(block, workspace.compress);
      }
    }
    return (this.file ??= workspace.createSpillFile()).append(frames());
  }

  private *readRun(run: Segment): Generator<PairBlock> {
    for (const frame of this.file!.frames(run)) yield unpackPairs(frame);
  }
}
