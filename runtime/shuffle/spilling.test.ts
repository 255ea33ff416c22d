import { expect, test, vi } from 'vitest';
import { compareKeys } from '../codec/key-order.js';
import { ExternalAggregator } from './external-aggregator.js';
import { ExternalSorter } from './external-sorter.js';
import { MapSideCombiner } from './map-side-combiner.js';
import { unpackPairs } from './pair-block.js';
import { PartitionedBuffer } from './partitioned-buffer.js';
import { RangeSorter } from './range-sorter.js';
import { RecordBuffer } from './record-buffer.js';
import { workspace } from './testing/workspace.js';

const KiB = 1024;
const pairsOf = (blocks) => [...blocks].flatMap(({ keys, values }) => keys.map((key, i) => [key, values[i]]));

function* blocks(count, keyOf) {
  for (let from = 0; from < count; from += 50) {
    const values = Array.from({ length: 50 }, (_, i) => from + i);
    yield { keys: values.map(keyOf), values };
  }
}

test.each([
  ['in memory', {}, 0],
  ['when memory is short', { capacity: 256 * KiB }, 1],
  ['through several levels of buckets', { forceSpillRecords: 60 }, 33],
])('grouping %s keeps each value once, in order', (_, options, leastSpills) => {
  const space = workspace(options);
  const aggregator = new ExternalAggregator(space, (a, b) => a.concat(b));
  const keyOf = (i) => (i % 3 === 0 ? 'hot' : `key ${i % 1999}`);
  const expected = new Map();
  for (const block of blocks(6000, keyOf)) {
    aggregator.add(block, { create: (value) => [value], merge: (group, value) => [...group, value] });
    block.keys.forEach((key, i) => expected.set(key, [...(expected.get(key) ?? []), block.values[i]]));
  }
  const groups = pairsOf(aggregator.results());
  expect(groups).toHaveLength(expected.size);
  expect(new Map(groups.sort(([a], [b]) => a.localeCompare(b)))).toEqual(expected);
  expect(space.spills.length > 0).toBe(leastSpills > 0);
  expect(space.spills.length).toBeGreaterThanOrEqual(leastSpills);
  expect(space.pool.freeBytes).toBeCloseTo(space.pool.capacity);
});

test.each([
  ['in memory', {}],
  ['with a few runs', { capacity: 128 * KiB }],
  ['with more runs than one merge takes', { forceSpillRecords: 50 }],
])('a sort %s is stable', (name, options) => {
  const space = workspace(options);
  const sorter = new ExternalSorter(space, { ascending: false });
  const input = [...blocks(5000, (i) => (i * 7919) % 101)];
  for (const block of input) sorter.add(block);
  expect(pairsOf(sorter.results())).toEqual(pairsOf(input).sort(([a], [b]) => b - a));
  expect(space.spills).toHaveLength(name === 'in memory' ? 0 : 1);
});

const scattered = (i) => (i * 7919) % 4001;

test.each([
  ['scattered numbers', scattered, true],
  ['scattered strings', (i) => `${scattered(i)} é`, true],
  ['keys of several types', (i) => (i % 19 < 4 ? [undefined, null, `${i % 89}`, [i % 83]][i % 19] : i % 71), true],
  ['keys that leave the first ranges', (i) => (i < 300 ? scattered(i) : 9000 + scattered(i)), true],
  ['keys in order', (i) => i, false],
  ['a few keys', (i) => i % 3, false],
])('a sort of %s by ranges is stable', (_, keyOf, splits) => {
  for (const ascending of [true, false]) {
    const space = workspace();
    const hold = vi.spyOn(space.pool, 'hold');
    const sorter = new RangeSorter(space, { ascending }, 200);
    const input = [...blocks(10_000, keyOf)];
    for (const block of input) sorter.add(block);
    const expected = pairsOf(input).sort(([a], [b]) => (ascending ? 1 : -1) * compareKeys(a, b));
    expect(pairsOf(sorter.results())).toEqual(expected);
    expect(hold.mock.calls.some(([holder]) => holder instanceof PartitionedBuffer)).toBe(splits);
    expect([space.spills.length, space.pool.freeBytes]).toEqual([0, space.pool.capacity]);
  }
});

test('ranges spill when memory is short', () => {
  const space = workspace({ capacity: 64 * KiB });
  const sorter = new RangeSorter(space, { ascending: true }, 200);
  const input = [...blocks(20_000, scattered)];
  for (const block of input) sorter.add(block);
  expect(space.spills).toHaveLength(1);
  expect(pairsOf(sorter.results())).toEqual(pairsOf(input).sort(([a], [b]) => a - b));
});

function combineOnMapSide(space, input, fold, expectedKeys) {
  const buffer = new PartitionedBuffer(3, space);
  const combiner = new MapSideCombiner(buffer, ([, n]) => n % 3, space, expectedKeys);
  for (const block of input) combiner.add(block, fold);
  combiner.flush();
  return { buffer, partitions: [0, 1, 2].map((partition) => [...buffer.frames(partition)].map(unpackPairs)) };
}

test.each([
  ['once', {}, true],
  ['again after each flush', { capacity: 256 * KiB }, false],
])('a map task writes each key %s, to its partition', (_, options, isOnce) => {
  const input = [...blocks(30_000, (i) => ['key', i % 15_000])];
  const sum = { create: (value) => value, merge: (a, b) => a + b };
  const { buffer, partitions } = combineOnMapSide(workspace(options), input, sum);
  const totals = new Array(15_000).fill(0);
  for (const [partition, written] of partitions.entries()) {
    expect(pairsOf(written).every(([[, n]]) => n % 3 === partition)).toBe(true);
    for (const [[, n], value] of pairsOf(written)) totals[n] += value;
  }
  expect(totals).toEqual(totals.map((_, n) => 2 * n + 15_000));
  expect(buffer.recordCount).toBe(isOnce ? 15_000 : 30_000);
});

test("a map task's output does not depend on the size that its table started with", () => {
  const input = [...blocks(5000, (i) => ['key', scattered(i)])];
  const last = { create: (value) => value, merge: (_, value) => value };
  const [small, large] = [0, 100_000].map((keys) => combineOnMapSide(workspace(), input, last, keys).buffer.digest);
  expect(small).toBe(large);
});

test('large combiners travel in small blocks', () => {
  const input = [...blocks(300, (i) => ['key', i])];
  const text = { create: (value) => `${value}`.padEnd(64 * KiB), merge: (a) => a };
  const [written] = combineOnMapSide(workspace(), input, text).partitions;
  expect(Math.max(...written.map(({ keys }) => keys.length))).toBeLessThanOrEqual(8);
  expect(pairsOf(written).map(([[, n], value]) => n - Number(value))).toEqual(new Array(100).fill(0));
});

test('a buffer that spilled can be read twice', () => {
  const space = workspace({ forceSpillRecords: 3 });
  const buffer = new RecordBuffer(space);
  for (const batch of [[1, 2], [3, 4], [5]]) buffer.add(batch);
  expect([...buffer.batches(), ...buffer.batches()].flat()).toEqual([1, 2, 3, 4, 5, 1, 2, 3, 4, 5]);
  expect(space.spills).toHaveLength(1);
});

test('a task evicts cached blocks only down to the storage fraction', () => {
  const { pool } = workspace({ capacity: 1024 });
  pool.cache = {
    usedBytes: 1000,
    evict(bytes) {
      this.usedBytes -= bytes;
    },
  };
  expect([pool.hold(pool, 224), pool.cache.usedBytes]).toEqual([true, 800]);
  expect([pool.hold(pool, 900), pool.cache.usedBytes]).toEqual([false, 512]);
});
