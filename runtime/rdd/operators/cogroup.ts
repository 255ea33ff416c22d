import type { Fold } from '../../shuffle/combiners.js';
import { computation, type Definition, type PartitionScope } from '../definition.js';
import type { Flow } from '../flow.js';
import type { RDD } from '../rdd.js';
import { aggregateInputs, mergeGroups } from './combine.js';
import { keyed, type Partitioning } from './keyed.js';

type Groups = unknown[][];

export function computeCogroup(scope: PartitionScope, arity: number): Flow<unknown> {
  const foldFor = (input: number): Fold => ({
    create: (value) => {
      const groups: Groups = new Array<unknown[]>(arity);
      for (let i = 0; i < arity; i++) groups[i] = i === input ? [value] : [];
      return groups;
    },
    merge: (groups, value) => {
      const group = (groups as Groups)[input]!;
      // Pushing onto an empty array reserves room for 17 values, and most groups have one.
      if (group.length === 0) (groups as Groups)[input] = [value];
      else group.push(value);
      return groups;
    },
  });
  const merge = (a: unknown, b: unknown) => (a as Groups).map((group, i) => mergeGroups(group, (b as Groups)[i]!));
  return aggregateInputs(
    scope,
    Array.from({ length: arity }, (_, input) => foldFor(input)),
    merge,
  );
}

export function cogroup(parents: readonly RDD<unknown>[], partitioning: Partitioning | undefined): Definition {
  return keyed({
    type: 'CoGroupedRDD',
    parents,
    partitioning,
    operator: () => computation(computeCogroup, parents.length),
  });
}

type Sides<V, W> = readonly [readonly V[], readonly W[]];
const MISSING = [null];

function* lazyProduct<V, W>(lefts: readonly V[], rights: readonly W[]): Generator<[V, W]> {
  for (const left of lefts) for (const right of rights) yield [left, right];
}

export function innerMatches<V, W>([lefts, rights]: Sides<V, W>): Iterable<[V, W]> {
  if (rights.length === 1) return lefts.map((left) => [left, rights[0]!]);
  return lefts.length === 1 ? rights.map((right) => [lefts[0]!, right]) : lazyProduct(lefts, rights);
}

export function leftMatches<V, W>([lefts, rights]: Sides<V, W>): Iterable<[V, W | null]> {
  return innerMatches<V, W | null>([lefts, rights.length > 0 ? rights : MISSING]);
}

export function rightMatches<V, W>([lefts, rights]: Sides<V, W>): Iterable<[V | null, W]> {
  return innerMatches<V | null, W>([lefts.length > 0 ? lefts : MISSING, rights]);
}

export function fullMatches<V, W>([lefts, rights]: Sides<V, W>): Iterable<[V | null, W | null]> {
  return leftMatches<V | null, W>([lefts.length > 0 ? lefts : MISSING, rights]);
}

export function unmatchedLefts<V>([lefts, rights]: Sides<V, unknown>): readonly V[] {
  return rights.length === 0 ? lefts : [];
}
