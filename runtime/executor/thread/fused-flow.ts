import type { Step } from '../../rdd/definition.js';
import { BatchLength, type Flow, type Pause, type Steps } from '../../rdd/flow.js';
import type { TaskEnvironment } from '../../rdd/task-environment.js';
import type { PairBlock } from '../../shuffle/pair-block.js';
import { fuse, type Loops, type Pending } from './fuse.js';

/** Neighbouring steps of a stage, with the loops that its tasks have asked for. */
export class StepChain {
  private readonly loops: Partial<Loops> = {};
  private combine: unknown;

  constructor(private readonly steps: readonly Step[]) {}

  loop<Output extends 'records' | 'pairs'>(output: Output): Loops[Output] {
    return ((this.loops[output] as Loops[Output] | undefined) ??= fuse(this.steps, output));
  }

  foldWith(combine: (total: never, record: never) => unknown): Loops['fold'] {
    if (combine !== this.combine) this.loops.fold = fuse(this.steps, 'fold', combine);
    this.combine = combine;
    return this.loops.fold!;
  }
}

/** The output of a chain of steps, in whichever form its reader wants. */
export class FusedFlow implements Flow<unknown> {
  constructor(
    private readonly chain: StepChain,
    private readonly input: () => Flow<unknown>,
    private readonly task: TaskEnvironment,
  ) {}

  [Symbol.iterator](): Iterator<readonly unknown[] | Pause> {
    return this.run(this.chain.loop('records'), ({ values }) => values);
  }

  asPairs(): Iterable<PairBlock | Pause> {
    return this.run(this.chain.loop('pairs'), ({ keys, values }) => ({ keys, values }));
  }

  *fold<U>(initial: U, combine: (total: U, record: unknown) => U): Steps<U> {
    const loop = this.chain.foldWith(combine);
    let total = initial;
    for (const batch of this.input()) {
      if (batch instanceof Promise) yield batch;
      else total = loop(batch, total, this.task) as U;
    }
    return total;
  }

  private *run<Out>(
    loop: (batch: readonly unknown[], pending: Pending) => Iterable<Out>,
    rest: (pending: Pending) => Out,
  ): Generator<Out | Pause> {
    const { task } = this;
    const length = new BatchLength(task.demand);
    const pending: Pending = { keys: new Array(length.value), values: new Array(length.value), count: 0, length };
    for (const batch of this.input()) {
      if (batch instanceof Promise) {
        yield batch;
        continue;
      }
      for (const output of loop(batch, pending)) {
        task.poll();
        yield output;
      }
    }
    pending.keys.length = pending.values.length = pending.count;
    if (pending.count > 0) yield rest(pending);
  }
}
