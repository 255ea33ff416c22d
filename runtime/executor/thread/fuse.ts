import type { Step, StepKind } from '../../rdd/definition.js';
import { iterableFrom, NOTHING, type BatchLength } from '../../rdd/flow.js';
import { notAPair } from '../../rdd/pairs.js';
import type { TaskEnvironment } from '../../rdd/task-environment.js';
import type { PairBlock } from '../../shuffle/pair-block.js';

/** Longer chains become several loops, since V8 does not optimise very large functions. */
export const MAX_FUSED_STEPS = 48;
const MAX_CACHED_LOOPS = 256;

type Batch = readonly unknown[];

/** What a loop has made but not yet handed over. Records gather in `values` alone. */
export interface Pending {
  keys: unknown[];
  values: unknown[];
  /** The arrays are made at their full length, and this many places are filled. */
  count: number;
  readonly length: BatchLength;
}

export interface Loops {
  records(batch: Batch, pending: Pending): Iterable<Batch>;
  pairs(batch: Batch, pending: Pending): Iterable<PairBlock>;
  fold(batch: Batch, total: unknown, task: TaskEnvironment): unknown;
}

const requirePair = (x: string) => `if (!Array.isArray(${x}) || ${x}.length !== 2) throw notAPair(${x});`;

/** What `for...of` does, but by index for an array: in a generator, V8 would allocate the array's iterator. */
const forEach = (item: string, source: string, body: string) => `{
  const list = ${source};
  const rest = Array.isArray(list) && list[Symbol.iterator] === Array.prototype.values ? null : list[Symbol.iterator]();
  let mustClose = false;
  try {
    for (let at = 0; ; ) {
      let ${item};
      if (rest === null) {
        if (at >= list.length) break;
        ${item} = list[at++];
      } else {
        mustClose = false;
        const next = rest.next();
        if (next.done) break;
        ${item} = next.value;
        mustClose = true;
      }
      ${body}
    }
  } catch (error) {
    if (mustClose) try { mustClose = false; rest.return?.(); } catch {}
    throw error;
  } finally {
    if (mustClose) rest.return?.();
  }
}`;

/** For each step, code that makes `y` from `x` with `f`, around the code of the steps after it. */
const STEP_CODE: Record<StepKind, (x: string, y: string, f: string, after: string) => string> = {
  map: (x, y, f, after) => `const ${y} = ${f}(${x}); ${after}`,
  filter: (x, y, f, after) => `if (${f}(${x})) { const ${y} = ${x}; ${after} }`,
  flatMap: (x, y, f, after) => forEach(y, `iterableFrom(${f}(${x}), 'flatMap')`, after),
  keyBy: (x, y, f, after) => `const ${y} = [${f}(${x}), ${x}]; ${after}`,
  keys: (x, y, _, after) => `${requirePair(x)} const ${y} = ${x}[0]; ${after}`,
  values: (x, y, _, after) => `${requirePair(x)} const ${y} = ${x}[1]; ${after}`,
  mapValues: (x, y, f, after) => `${requirePair(x)} const ${y} = [${x}[0], ${f}(${x}[1])]; ${after}`,
  flatMapValues: (x, y, f, after) =>
    requirePair(x) +
    forEach('value', `iterableFrom(${f}(${x}[1]), 'flatMapValues')`, `const ${y} = [${x}[0], value]; ${after}`),
};

/** For each form of output, the function around a loop. A record that goes no further need never be allocated. */
const OUTPUT_CODE: Record<keyof Loops, (loop: (emit: string) => string, x: string) => string> = {
  records: (loop, x) => `function* run(batch, pending) {
    let { values, count } = pending;
    ${loop(`values[count] = ${x};
    if (++count === values.length) {
      const length = pending.length.after(values);
      yield values;
      values = new Array(length);
      count = 0;
    }`)}
    pending.values = values;
    pending.count = count;
  }`,
  pairs: (loop, x) => `function* run(batch, pending) {
    let { keys, values, count } = pending;
    ${loop(`${requirePair(x)}
    keys[count] = ${x}[0];
    values[count] = ${x}[1];
    if (++count === values.length) {
      const length = pending.length.afterPairs(keys, values);
      yield { keys, values };
      keys = new Array(length);
      values = new Array(length);
      count = 0;
    }`)}
    pending.keys = keys;
    pending.values = values;
    pending.count = count;
  }`,
  fold: (loop, x) => `function run(batch, total, task) {
    let count = 0;
    ${loop(`total = total === NOTHING ? ${x} : combine(total, ${x});
    if ((++count & 1023) === 0) task.poll();`)}
    return total;
  }`,
};

type LoopFactory = (fns: readonly unknown[], combine: unknown, ...helpers: unknown[]) => unknown;

const factories = new Map<string, LoopFactory>();
let loopsCompiled = 0;

function compile(steps: readonly Step[], output: keyof Loops): LoopFactory {
  const loop = (emit: string) => `for (let i = 0; i < batch.length; i++) {
    const x0 = batch[i];
    ${steps.reduceRight((after, { kind }, i) => STEP_CODE[kind](`x${i}`, `x${i + 1}`, `f${i}`, after), emit)}
  }`;
  const source = `
    const [${steps.map((_, i) => `f${i}`).join(', ')}] = fns;
    return ${OUTPUT_CODE[output](loop, `x${steps.length}`)};
    //# sourceURL=${import.meta.url}/loop-${loopsCompiled++}`;
  // oxlint-disable-next-line typescript/no-implied-eval
  return new Function('fns', 'combine', 'iterableFrom', 'notAPair', 'NOTHING', source) as LoopFactory;
}

/**
 * Compiles steps into one loop. A loop shared by all stages would call many different functions from each place, and
 * V8 inlines only where it has seen one. Stages with the same code do share a loop, so that each pass of an iterative
 * job starts with it optimised. No text of the user's enters the source.
 */
export function fuse<Output extends keyof Loops>(
  steps: readonly Step[],
  output: Output,
  combine?: (total: never, record: never) => unknown,
): Loops[Output] {
  const fns = steps.map(({ fn }) => fn);
  const texts = [...fns, combine].map((fn) => fn && Function.prototype.toString.call(fn));
  const key = `${output} ${steps.map(({ kind }) => kind).join()} ${texts.join()}`;
  if (!factories.has(key)) {
    if (factories.size >= MAX_CACHED_LOOPS) factories.clear();
    factories.set(key, compile(steps, output));
  }
  return factories.get(key)!(fns, combine, iterableFrom, notAPair, NOTHING) as Loops[Output];
}
