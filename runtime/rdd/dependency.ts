import type { Fold } from '../shuffle/combiners.js';
import type { Partitioner } from './partitioner.js';
import type { RDD } from './rdd.js';

/** How an RDD's partitions derive from a parent's. */
export abstract class Dependency {
  constructor(readonly rdd: RDD<unknown>) {}
}

/** Each partition reads a few of the parent's, in the same task. */
export abstract class NarrowDependency extends Dependency {
  /** The parent's partitions that this partition reads. */
  abstract getParents(partitionId: number): readonly number[];
}

/** Each partition reads the parent's partition with the same index. */
export class OneToOneDependency extends NarrowDependency {
  getParents(partitionId: number): readonly number[] {
    return [partitionId];
  }
}

/** @internal */
export class ComputedDependency extends NarrowDependency {
  constructor(
    rdd: RDD<unknown>,
    readonly getParents: (partitionId: number) => readonly number[],
  ) {
    super(rdd);
  }
}

/** How the map side writes: pairs, pairs combined by key first, or `[reducer, bytes]` as they are. */
export type ShuffleForm = { readonly kind: 'pairs' | 'bytes' } | { readonly kind: 'combine'; readonly fold: Fold };

/** Each partition reads a part of every one of the parent's, which ends a stage. */
export class ShuffleDependency extends Dependency {
  /** @internal */
  readonly form: ShuffleForm;
  /** @internal The user's values on the map side, each with the name of its operator. */
  readonly captures: readonly (readonly [label: string, value: unknown])[];

  /** @internal */
  constructor(
    rdd: RDD<unknown>,
    readonly shuffleId: number,
    readonly partitioner: Partitioner,
    form: ShuffleForm,
    captures: ShuffleDependency['captures'] = [],
  ) {
    super(rdd);
    this.form = form;
    this.captures = captures;
  }
}
