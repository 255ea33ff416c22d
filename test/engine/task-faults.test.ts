import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { TaskContext } from 'sparklet';
import { describe, expect, test } from 'vitest';
import { applicationForSuite, eventually, filesUnder, range } from '../testing/contexts.js';

const app = applicationForSuite('local[2,2]', {
  'spark.executor.memory': '128m',
  'spark.task.reaper.killTimeout': '200ms',
});
const isFirstAttempt = () => TaskContext.get().attemptNumber === 0;
const onOneRecord = (fn) => app.sc.parallelize([1], 1).map(fn).collect();

test.each([
  ['next', 'next failed, closed 0 times'],
  ['map', 'map failed, closed 1 times'],
])("when %s throws, flatMap's iterator is closed as for...of would close it", async (culprit, message) => {
  let closed = 0;
  const failIf = (step) => {
    if (step !== culprit) return {};
    throw Object.defineProperty(new Error(), 'message', { get: () => `${step} failed, closed ${closed} times` });
  };
  const close = () => {
    closed++;
    throw new Error('closing failed');
  };
  const endless = () => ((closed = 0), { [Symbol.iterator]: () => ({ next: () => failIf('next'), return: close }) });
  const records = app.sc.parallelize([1], 1).flatMap(endless);
  await expect(records.map(() => failIf('map')).count()).rejects.toThrow(message);
});

describe('retries', () => {
  test('a task that fails once is run again, and its accumulator counts once', async () => {
    const seen = app.sc.longAccumulator();
    const flaky = (n) => {
      seen.add(1);
      if (n % 5 === 4 && isFirstAttempt()) throw new Error('flaky');
      return n;
    };
    expect(await app.sc.parallelize(range(10), 2).map(flaky).repartition(1).map(flaky).sum()).toBe(45);
    expect(seen.value).toBe(20);
  });

  test('only the attempt that succeeded is saved', async () => {
    const path = app.newPath();
    const lines = app.sc
      .range(0, 5000, 1, 1)
      .map((n) => (n === 4999 && isFirstAttempt() ? JSON.parse('{') : `attempt ${TaskContext.get().attemptNumber}`));
    await lines.saveAsTextFile(path);
    expect([readdirSync(path).sort(), await app.sc.textFile(path).countByValue()]).toEqual([
      ['_SUCCESS', 'part-00000'],
      new Map([['attempt 1', 5000]]),
    ]);
  });
});

describe('a task that misbehaves fails with advice, and the next job runs', () => {
  const hoard = () => {
    for (const kept = []; ;) kept.push(range(1000).map(String));
  };
  const callback = () => new Promise(() => setTimeout(() => JSON.parse('{'), 0));

  test.each([
    [
      'exhausts its heap',
      () => onOneRecord(hoard),
      /ran out of memory \(64.0 MiB for each task thread\). Raise --executor-memory/,
    ],
    ['calls process.exit', () => onOneRecord(() => process.exit(3)), /called process.exit\(3\). Throw an error/],
    [
      'leaves a rejected promise',
      () => onOneRecord(() => void Promise.reject(new Error('lost'))),
      /nothing awaited it.*mapAsync.*lost/s,
    ],
    [
      'throws from a callback',
      () => app.sc.parallelize([1], 1).mapAsync(callback).count(),
      /a callback threw.*SyntaxError/s,
    ],
    // oxlint-disable-next-line typescript/only-throw-error
    [
      'throws something that is no error',
      () =>
        onOneRecord(() => {
          throw { code: 7 };
        }),
      /it threw { code: 7 }/,
    ],
    ['returns what cannot travel', () => onOneRecord(() => new WeakMap()), /WeakMap/],
  ])('%s', async (_, job, message) => {
    await expect(job()).rejects.toThrow(message);
    expect(await app.sc.range(4).count()).toBe(4);
  });
});

describe('cancellation', () => {
  /** A job that never ends by itself, and a way to wait until it is running. */
  function endless(block) {
    const marker = app.newPath();
    const rdd = app.sc.parallelize([1], 1).mapAsync(() => (writeFileSync(marker, ''), block()));
    return { rdd, started: () => eventually(() => expect(existsSync(marker)).toBe(true)) };
  }
  const spin = () => {
    for (;;);
  };

  test('a signal stops a busy loop', async () => {
    const { rdd, started } = endless(spin);
    const controller = new AbortController();
    const job = app.sc.withJobOptions({ signal: controller.signal }, () => rdd.count());
    await started();
    controller.abort(new Error('enough'));
    await expect(job).rejects.toMatchObject({ message: 'The job was cancelled: enough', cause: { message: 'enough' } });
    await eventually(() => expect(app.events.at(-1)).toMatchObject({ type: 'taskEnd', status: 'KILLED' }));
  });

  test('a signal that has already fired starts nothing', async () => {
    const job = () =>
      expect(app.sc.withJobOptions({ signal: AbortSignal.abort() }, () => app.sc.range(4).count())).rejects.toThrow(
        'cancelled',
      );
    expect(await app.eventsDuring('taskStart', job)).toEqual([]);
  });

  test("cancelling a group spares other jobs, and fires the task's signal", async () => {
    const aborted = app.newPath();
    const { rdd, started } = endless(
      () => new Promise(() => TaskContext.get().signal.addEventListener('abort', () => writeFileSync(aborted, ''))),
    );
    const inGroup = async (group, action) => {
      await Promise.resolve();
      app.sc.setJobGroup(group);
      await Promise.resolve();
      return action();
    };
    const doomed = inGroup('doomed', () => rdd.count());
    await started();
    const spared = inGroup('spared', () => app.sc.range(100).count());
    app.sc.cancelJobGroup('doomed');
    await expect(doomed).rejects.toThrow("its group 'doomed' was cancelled");
    expect(await spared).toBe(100);
    await eventually(() => expect(existsSync(aborted)).toBe(true));
  });
});

test('concurrent jobs share a stage', async () => {
  const shuffled = app.sc.range(0, 100, 1, 2).repartition(2);
  const both = async () => expect(await Promise.all([shuffled.count(), shuffled.sum()])).toEqual([100, 4950]);
  expect(await app.eventsDuring('stageSubmitted', both)).toHaveLength(3);
  await eventually(() => expect(filesUnder(app.local).filter((path) => path.includes('/task-'))).toEqual([]));
});
