import { unchanged, type Fold } from '../../shuffle/combiners.js';
import { ExternalAggregator } from '../../shuffle/external-aggregator.js';
import type { PairBlock } from '../../shuffle/pair-block.js';
import { computation, type Definition, type PartitionScope } from '../definition.js';
import { ShuffleDependency } from '../dependency.js';
import { eachBatch, type Flow } from '../flow.js';
import { toPairs } from '../pairs.js';
import type { RDD } from '../rdd.js';
import { keyed, type Partitioning } from './keyed.js';

export interface Combiner<V, C> {
  readonly createCombiner: (value: V) => C;
  readonly mergeValue: (combiner: C, value: V) => C;
  readonly mergeCombiners: (a: C, b: C) => C;
}

/** Aggregates every input, each with its own fold. */
export function* aggregateInputs(scope: PartitionScope, folds: readonly Fold[], merge: Fold['merge']): Flow<unknown> {
  const aggregator = new ExternalAggregator(scope.task, merge);
  for (const [input, fold] of folds.entries()) {
    yield* eachBatch(scope.pairs(input), (block: PairBlock) => aggregator.add(block, fold));
  }
  for (const block of aggregator.results()) yield toPairs(block);
}

export function computeCombine(scope: PartitionScope, args: { fold: Fold; merge: Fold['merge'] }): Flow<unknown> {
  return aggregateInputs(scope, [args.fold], args.merge);
}

export function combineByKey<V, C>(
  parent: RDD<unknown>,
  combiner: Combiner<V, C>,
  options: { partitioning: Partitioning | undefined; mapSideCombine: boolean },
): Definition {
  const fold = { create: combiner.createCombiner, merge: combiner.mergeValue } as Fold;
  const merge = combiner.mergeCombiners as Fold['merge'];
  return keyed({
    type: 'ShuffledRDD',
    parents: [parent],
    partitioning: options.partitioning,
    form: options.mapSideCombine ? { kind: 'combine', fold } : { kind: 'pairs' },
    captures: Object.values(combiner),
    operator: ([dependency]) => {
      const arrivesCombined = options.mapSideCombine && dependency instanceof ShuffleDependency;
      return computation(computeCombine, { fold: arrivesCombined ? { create: unchanged, merge } : fold, merge });
    },
  });
}

export function startGroup<V>(value: V): V[] {
  return [value];
}

export function addToGroup<V>(group: V[], value: V): V[] {
  group.push(value);
  return group;
}

export function mergeGroups<V>(group: V[], more: V[]): V[] {
  for (const value of more) group.push(value);
  return group;
}

export function keepFirst<V>(first: V): V {
  return first;
}

export function add(a: number, b: number): number {
  return a + b;
}
