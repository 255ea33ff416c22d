import { comparatorOf, type Comparator, type KeyOrdering } from '../codec/key-order.js';
import { KeyRanges } from '../codec/key-ranges.js';
import type { PairBlock } from '../shuffle/pair-block.js';
import { checkPartitionCount } from './arguments.js';
import { eachBatch, type Flow, type Steps } from './flow.js';
import { runJob } from './node.js';
import { pairsOf, type Pair } from './pairs.js';
import { notResolvedYet, Partitioner, resolveLater } from './partitioner.js';
import { seededRandom } from './random.js';
import type { RDD } from './rdd.js';

const SAMPLES_PER_PARTITION = 100;
const MAX_SAMPLES = 1_000_000;

interface Sample {
  readonly keys: unknown[];
  readonly total: number;
}

export function* sampleKeys(flow: Flow<Pair<unknown, unknown>>, size: number, partition: number): Steps<Sample> {
  const random = seededRandom(size, partition);
  const keys: unknown[] = [];
  let total = 0;
  yield* eachBatch(pairsOf(flow), (block: PairBlock) => {
    for (const key of block.keys) {
      const slot = total < size ? total : Math.floor(random() * (total + 1));
      if (slot < size) keys[slot] = key;
      total++;
    }
  });
  return { keys, total };
}

function chooseBounds(samples: readonly Sample[], partitions: number, compare: Comparator<unknown>): unknown[] {
  const weighted = samples.flatMap(({ keys, total }) => keys.map((key) => ({ key, weight: total / keys.length })));
  weighted.sort((a, b) => compare(a.key, b.key));
  const step = samples.reduce((sum, { total }) => sum + total, 0) / partitions;
  const bounds: unknown[] = [];
  let seen = 0;
  for (const { key, weight } of weighted) {
    seen += weight;
    if (bounds.length === partitions - 1 || seen < step * (bounds.length + 1)) continue;
    if (bounds.length === 0 || compare(key, bounds.at(-1)) > 0) bounds.push(key);
  }
  return bounds;
}

/** Kept beside the partitioner, whose own fields travel to tasks and must stay as they are. */
const knownRanges = new WeakMap<unknown[], KeyRanges>();

function rangesBetween(bounds: unknown[], ordering: KeyOrdering): KeyRanges {
  let ranges = knownRanges.get(bounds);
  if (!ranges) knownRanges.set(bounds, (ranges = new KeyRanges(bounds, ordering)));
  return ranges;
}

/**
 * Places keys in ranges of about equal size, found by sampling `rdd` before its first use.
 * With few distinct keys there are fewer partitions than were asked for.
 */
export class RangePartitioner<K> extends Partitioner {
  private bounds: unknown[] | undefined;
  private readonly ordering: KeyOrdering;

  constructor(partitions: number, rdd: RDD<Pair<K, unknown>>, ascending?: boolean, comparator?: Comparator<K>);
  /** @internal Without a count, it makes as many partitions as `rdd` has. */
  constructor(
    partitions: number | undefined,
    rdd: RDD<Pair<K, unknown>>,
    ascending: boolean,
    comparator?: Comparator<K>,
  );
  constructor(
    partitions: number | undefined,
    rdd: RDD<Pair<K, unknown>>,
    ascending = true,
    comparator?: Comparator<K>,
  ) {
    super();
    if (partitions !== undefined) checkPartitionCount(partitions);
    this.ordering = { ascending, comparator };
    resolveLater(this, async () => {
      const inputs = await rdd.getNumPartitions();
      const count = partitions ?? inputs;
      // Three times the even share, as the inputs may differ in size.
      const size = Math.ceil((3 * Math.min(SAMPLES_PER_PARTITION * count, MAX_SAMPLES)) / inputs);
      const samples =
        count > 1 ? await runJob(rdd, { run: (flow, task) => sampleKeys(flow, size, task.context.partitionId) }) : [];
      this.bounds = chooseBounds(samples, count, comparatorOf(this.ordering));
    });
  }

  get numPartitions(): number {
    if (!this.bounds) throw notResolvedYet();
    return this.bounds.length + 1;
  }

  getPartition(key: K): number {
    if (!this.bounds) throw notResolvedYet();
    return rangesBetween(this.bounds, this.ordering).of(key);
  }
}
