import { scramble } from '../../codec/key-hash.js';
import type { KeyOrdering } from '../../codec/key-order.js';
import type { PairBlock } from '../../shuffle/pair-block.js';
import { RangeSorter } from '../../shuffle/range-sorter.js';
import { computation, type Definition, type PartitionScope } from '../definition.js';
import { eachBatch, mapBatches, type Flow } from '../flow.js';
import { toPairs } from '../pairs.js';
import type { RDD } from '../rdd.js';
import { keyed, type Partitioning } from './keyed.js';
import { oneToOne } from './narrow.js';

export function* computeRepartition(scope: PartitionScope, ordering: KeyOrdering | undefined): Flow<unknown> {
  if (!ordering) return yield* mapBatches(scope.pairs(0), toPairs);
  const sorter = new RangeSorter(scope.task, ordering);
  yield* eachBatch(scope.pairs(0), (block: PairBlock) => sorter.add(block));
  for (const block of sorter.results()) yield toPairs(block);
}

/** Moves pairs to their keys' partitions, and sorts each partition if there is an ordering. */
export function repartitionByKey(parent: RDD<unknown>, partitioning: Partitioning, ordering?: KeyOrdering): Definition {
  return keyed({
    type: 'ShuffledRDD',
    parents: [parent],
    partitioning,
    captures: [partitioning, ordering?.comparator],
    operator: () => computation(computeRepartition, ordering),
  });
}

export function computeRoundRobin(scope: PartitionScope, count: number): Flow<unknown> {
  let target = (scramble(scope.index) >>> 0) % count;
  return mapBatches(scope.input(), (batch: readonly unknown[]) =>
    batch.map((record) => [(target = (target + 1) % count), record]),
  );
}

/** Keys records by partition numbers in turn. */
export function keyRoundRobin(parent: RDD<unknown>, count: number): Definition {
  return oneToOne(parent, computation(computeRoundRobin, count));
}
