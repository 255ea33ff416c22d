import type { Comparator } from '../../codec/key-order.js';
import { zeroMaker } from '../actions/aggregate.js';
import { checkSynchronous } from '../arguments.js';
import { cogroup, fullMatches, innerMatches, leftMatches, rightMatches, unmatchedLefts } from '../operators/cogroup.js';
import { addToGroup, combineByKey, mergeGroups, startGroup } from '../operators/combine.js';
import type { Partitioning } from '../operators/keyed.js';
import { step } from '../operators/narrow.js';
import { repartitionByKey } from '../operators/repartition.js';
import { sample } from '../operators/sample.js';
import type { Pair } from '../pairs.js';
import { samePartitioner } from '../partitioner.js';
import { randomSeed } from '../random.js';
import { RangePartitioner } from '../range-partitioner.js';
import type { RDD } from '../rdd.js';
import { unchanged } from '../../shuffle/combiners.js';
import type { SortArguments, Tupled } from './inference.js';
import { RddTransformations } from './transformations.js';

type Pairs<K, V> = RDD<Pair<K, V>>;

/**
 * Transformations of RDDs of `[key, value]` pairs. Where one takes a `partitioning`, that is a Partitioner or a number
 * of partitions; without it, an input's own partitioner is kept, or keys are hashed.
 */
export abstract class RddPairTransformations<T> extends RddTransformations<T> {
  /** The first of each pair. */
  keys<K, V>(this: Pairs<K, V>): RDD<K> {
    return this.derive(step(this, 'keys'));
  }

  /** The second of each pair. */
  values<K, V>(this: Pairs<K, V>): RDD<V> {
    return this.derive(step(this, 'values'));
  }

  /** Maps the values, and keeps the keys and their partitioning. */
  mapValues<K, V, U extends Tupled>(this: Pairs<K, V>, fn: (value: V) => U): RDD<[K, U]> {
    return this.derive(step(this, 'mapValues', fn));
  }

  /** A pair with the same key for each value that `fn` gives. Keeps the partitioning. */
  flatMapValues<K, V, U extends Tupled>(this: Pairs<K, V>, fn: (value: V) => Iterable<U>): RDD<[K, U]> {
    return this.derive(step(this, 'flatMapValues', fn));
  }

  /** Moves each pair to its key's partition. */
  partitionBy<K, V>(this: Pairs<K, V>, partitioning: Partitioning): RDD<[K, V]> {
    const isInPlace = typeof partitioning === 'object' && samePartitioner(this.partitioner, partitioning);
    return isInPlace ? (this as RDD<[K, V]>) : this.derive(repartitionByKey(this, partitioning));
  }

  /** The general aggregation: a key's first value makes a combiner, later ones merge into it, and combiners merge. */
  combineByKey<K, V, C>(
    this: Pairs<K, V>,
    createCombiner: (value: V) => C,
    mergeValue: (combiner: C, value: V) => C,
    mergeCombiners: (a: C, b: C) => C,
    partitioning?: Partitioning,
    mapSideCombine = true,
  ): RDD<[K, C]> {
    const combiner = { createCombiner, mergeValue, mergeCombiners };
    for (const fn of Object.values(combiner)) checkSynchronous(fn, 'An aggregation by key');
    return this.derive(combineByKey(this, combiner, { partitioning, mapSideCombine }));
  }

  /**
   * Merges each key's values with an associative function, on the map side first.
   *
   * @example words.map((word) => [word, 1]).reduceByKey((a, b) => a + b)
   */
  reduceByKey<K, V extends Tupled>(this: Pairs<K, V>, fn: (a: V, b: V) => V, partitioning?: Partitioning): RDD<[K, V]>;
  reduceByKey<K, V extends Tupled>(this: Pairs<K, V>, partitioning: Partitioning, fn: (a: V, b: V) => V): RDD<[K, V]>;
  reduceByKey<K, V>(this: Pairs<K, V>, first: unknown, second?: unknown): RDD<[K, V]> {
    const [fn, partitioning] = typeof second === 'function' ? [second, first] : [first, second];
    const merge = checkSynchronous(fn, 'reduceByKey') as (a: V, b: V) => V;
    return this.combineByKey(unchanged as (value: V) => V, merge, merge, partitioning as Partitioning | undefined);
  }

  /** Folds each key's values into a fresh copy of `zero` in each partition, then merges those with `combOp`. */
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    partitioning?: Partitioning,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zero: U,
    partitioning: Partitioning,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U>(this: Pairs<K, V>, zero: U, ...rest: unknown[]): RDD<[K, U]> {
    const partitioning = (typeof rest[0] === 'function' ? rest[2] : rest.shift()) as Partitioning | undefined;
    const [seqOp, combOp] = rest as [(total: U, value: V) => U, (a: U, b: U) => U];
    const makeZero = zeroMaker(zero);
    return this.combineByKey((value) => seqOp(makeZero(), value), seqOp, combOp, partitioning);
  }

  /** `aggregateByKey` with one function for both. */
  foldByKey<K, V extends Tupled>(
    this: Pairs<K, V>,
    zero: NoInfer<V>,
    fn: (a: V, b: V) => V,
    partitioning?: Partitioning,
  ): RDD<[K, V]>;
  foldByKey<K, V extends Tupled>(
    this: Pairs<K, V>,
    zero: NoInfer<V>,
    partitioning: Partitioning,
    fn: (a: V, b: V) => V,
  ): RDD<[K, V]>;
  foldByKey<K, V>(this: Pairs<K, V>, zero: V, first: unknown, second?: unknown): RDD<[K, V]> {
    const [fn, partitioning] = typeof second === 'function' ? [second, first] : [first, second];
    const merge = checkSynchronous(fn, 'foldByKey') as (a: V, b: V) => V;
    return this.aggregateByKey(zero, merge, merge, partitioning as Partitioning | undefined);
  }

  /** Each key's values as an array, which must fit in a task's memory. Prefer `reduceByKey` for totals. */
  groupByKey<K, V>(this: Pairs<K, V>, partitioning?: Partitioning): RDD<[K, V[]]> {
    return this.combineByKey<K, V, V[]>(startGroup, addToGroup, mergeGroups, partitioning, false);
  }

  /** A stable sort across partitions. Array keys compare element by element, which gives a secondary sort. */
  sortByKey<K, V>(this: Pairs<K, V>, ...order: SortArguments<NoInfer<K>>): RDD<[K, V]> {
    const ascending = order[0] !== false;
    const numPartitions = typeof order[1] === 'number' ? order[1] : undefined;
    const comparator = order.find((argument) => typeof argument === 'function') as Comparator<K> | undefined;
    const partitioner = new RangePartitioner(numPartitions, this, ascending, comparator);
    return this.derive(repartitionByKey(this, partitioner, { ascending, comparator }));
  }

  /** `partitionBy`, and a sort by key within each partition, in one shuffle. */
  repartitionAndSortWithinPartitions<K, V>(
    this: Pairs<K, V>,
    partitioning: Partitioning,
    comparator?: Comparator<NoInfer<K>>,
  ): RDD<[K, V]> {
    return this.derive(repartitionByKey(this, partitioning, { ascending: true, comparator }));
  }

  /** For each key in any of up to four RDDs, an array of its values in each. */
  cogroup<K, V, W>(this: Pairs<K, V>, b: Pairs<K, W>, partitioning?: Partitioning): RDD<[K, [V[], W[]]]>;
  cogroup<K, V, W, X>(
    this: Pairs<K, V>,
    b: Pairs<K, W>,
    c: Pairs<K, X>,
    partitioning?: Partitioning,
  ): RDD<[K, [V[], W[], X[]]]>;
  cogroup<K, V, W, X, Y>(
    this: Pairs<K, V>,
    b: Pairs<K, W>,
    c: Pairs<K, X>,
    d: Pairs<K, Y>,
    partitioning?: Partitioning,
  ): RDD<[K, [V[], W[], X[], Y[]]]>;
  cogroup(...args: unknown[]): RDD<unknown> {
    const endsInRdd = args.length === 1 || args.at(-1) instanceof RddTransformations;
    const partitioning = endsInRdd ? undefined : (args.pop() as Partitioning | undefined);
    return this.derive(cogroup([this.self, ...(args as RDD<unknown>[])], partitioning));
  }

  /** A pair for each combination of values with the same key. */
  join<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning): RDD<[K, [V, W]]> {
    return this.cogroup(other, partitioning).flatMapValues(innerMatches);
  }

  /** `join`, which also keeps this RDD's unmatched pairs, with null for the other side. */
  leftOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning): RDD<[K, [V, W | null]]> {
    return this.cogroup(other, partitioning).flatMapValues(leftMatches);
  }

  /** `join`, which also keeps `other`'s unmatched pairs. */
  rightOuterJoin<K, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitioning?: Partitioning): RDD<[K, [V | null, W]]> {
    return this.cogroup(other, partitioning).flatMapValues(rightMatches);
  }

  /** `join`, which keeps the unmatched pairs of both. */
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitioning?: Partitioning,
  ): RDD<[K, [V | null, W | null]]> {
    return this.cogroup(other, partitioning).flatMapValues(fullMatches);
  }

  /** The pairs whose keys `other` does not have. */
  subtractByKey<K, V>(this: Pairs<K, V>, other: Pairs<K, unknown>, partitioning?: Partitioning): RDD<[K, V]> {
    return this.cogroup(other, partitioning ?? this.partitioner).flatMapValues(unmatchedLefts);
  }

  /** `sample` with a fraction for each key, given as a Map or, for string keys, an object. */
  sampleByKey<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: ReadonlyMap<K, number> | Readonly<Record<string, number>>,
    seed = randomSeed(),
  ): RDD<[K, V]> {
    const fraction =
      fractions instanceof Map
        ? [...(fractions as Map<K, number>)]
        : Object.entries(fractions as Record<string, number>);
    return this.derive(sample(this, { withReplacement, fraction, seed }));
  }
}
