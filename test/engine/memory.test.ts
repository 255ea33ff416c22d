import { StorageLevel } from 'sparklet';
import { expect, test } from 'vitest';
import { applicationForSuite, applicationForTest, eventually, filesUnder } from '../testing/contexts.js';

// The thread's heap is 56 MiB, of which about 33 are for execution and storage.
const app = applicationForSuite('local[1]', { 'spark.executor.memory': '64m', 'spark.driver.maxResultSize': '1m' });
const kilobyte = (n) => Buffer.alloc(1000, `${n} `).toString('latin1');
const spills = async (action) =>
  (await app.eventsDuring('taskEnd', action)).some((task) => task.metrics.spilledBytes > 0);

function cachedMegabytes(megabytes, level = StorageLevel.MEMORY_ONLY) {
  const computed = app.sc.longAccumulator();
  return {
    computed,
    rdd: app.sc
      .range(0, 1000 * megabytes, 1, 4)
      .map((n) => (computed.add(1), kilobyte(n)))
      .persist(level),
  };
}

test.each([
  [
    'groupByKey',
    (pairs) =>
      pairs
        .groupByKey(1)
        .map(([, values]) => values.length)
        .sum(),
  ],
  ['sortByKey', (pairs) => pairs.sortByKey(true, 1).count()],
  ['distinct', (pairs) => pairs.values().distinct(1).count()],
])('%s over more than the heap spills', async (_, action) => {
  const pairs = app.sc.range(0, 80_000, 1, 1).map((n) => [n % 9973, kilobyte(n)]);
  expect(await spills(async () => expect(await action(pairs)).toBe(80_000))).toBe(true);
});

test('the least recently used RDD is evicted, and recomputed', async () => {
  const [old, recent, newest] = [cachedMegabytes(12), cachedMegabytes(12), cachedMegabytes(12)];
  for (const { rdd } of [recent, old, recent, newest, recent, newest]) await rdd.count();
  expect([recent.computed.value, newest.computed.value]).toEqual([12_000, 12_000]);
  expect(await old.rdd.count()).toBe(12_000);
  expect(old.computed.value).toBeGreaterThan(12_000);
  for (const { rdd } of [old, recent, newest]) rdd.unpersist();
});

test.each([
  ['MEMORY_ONLY', 'recomputed', true],
  ['MEMORY_AND_DISK', 'read from disk', false],
])('at %s, what does not fit is %s', async (level, _, recomputes) => {
  const { rdd, computed } = cachedMegabytes(60, StorageLevel[level]);
  expect([await rdd.count(), await rdd.map((text) => text.length).sum()]).toEqual([60_000, 6e7]);
  expect(computed.value > 60_000).toBe(recomputes);
  rdd.unpersist();
});

test('objects that do not fit are kept packed, and come back as they were', async () => {
  class Reading {
    constructor(n) {
      this.at = [n, n + 1];
      this.levels = Array.from({ length: 9 }, (_, i) => i / 2);
      this.place = { floor: n % 3, room: { wing: 'east' } };
    }

    get total() {
      return this.at[1] - this.at[0] + this.levels[8] + this.place.room.wing.length;
    }
  }
  const computed = app.sc.longAccumulator();
  const readings = app.sc
    .range(0, 200_000, 1, 8)
    .map((n) => (computed.add(1), new Reading(n)))
    .cache();
  const total = () => readings.map((reading) => reading.total).sum();
  expect([await total(), await total(), computed.value]).toEqual([1_800_000, 1_800_000, 200_000]);
  readings.unpersist();
});

test('objects that can be neither held nor packed are recomputed', async () => {
  const computed = app.sc.longAccumulator();
  const records = app.sc
    .range(0, 50_000, 1, 4)
    .map((n) => (computed.add(1), { text: kilobyte(n), mark: Symbol('local') }))
    .cache();
  const marked = () => records.filter(({ mark }) => mark.description === 'local').count();
  expect([await marked(), await marked()]).toEqual([50_000, 50_000]);
  expect(computed.value).toSatisfy((count) => count > 50_000 && count < 100_000);
  records.unpersist();
});

test.each([1, 40])('an oversized collect from %i partitions stops with advice', async (partitions) => {
  const job = app.sc.range(0, 4000, 1, partitions).map(kilobyte).collect();
  await expect(job).rejects.toThrow(/more than spark.driver.maxResultSize \(1.0 MiB\).*toLocalIterator/);
});

test('shuffles and blocks that nothing refers to are cleaned up while the application runs', async () => {
  const { sc, local } = applicationForTest('local[1]', { 'spark.cleaner.periodicGC.interval': '200ms' });
  const build = () => sc.range(0, 10, 1, 1).repartition(1).repartition(1).persist(StorageLevel.DISK_ONLY);
  const kept = build();
  await kept.count();
  const keptFiles = filesUnder(local);
  const useAndForget = async () => {
    await build().count();
    expect(filesUnder(local)).toHaveLength(2 * keptFiles.length);
  };
  await useAndForget();
  await eventually(() => expect(filesUnder(local)).toEqual(keptFiles));
  expect(await kept.count()).toBe(10);
});
