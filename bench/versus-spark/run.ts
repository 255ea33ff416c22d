// Runs each workload on Sparklet and on Apache Spark in turn, checks that they agree, and prints the medians.
// usage: npm run bench [-- --runs 3 --scale 1 --pyspark|--alone|--growth|--profile WORKLOAD...]
import { join } from 'node:path';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { measure, median } from '../support/measure.js';
import { LIBRARY_WORKLOADS } from './library-workloads.js';
import { RDD_WORKLOADS } from './rdd-workloads.js';
import { TPCH_WORKLOADS } from './tpch-workloads.js';
import { STREAMING_WORKLOADS } from './streaming-workloads.js';
import type { Outcome, Workload } from './workload.js';

const WORKLOADS: Record<string, Workload> = {
  ...RDD_WORKLOADS,
  ...TPCH_WORKLOADS,
  ...STREAMING_WORKLOADS,
  ...LIBRARY_WORKLOADS,
};

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '3' },
    scale: { type: 'string', default: '1' },
    pyspark: { type: 'boolean', default: false },
    alone: { type: 'boolean', default: false },
    growth: { type: 'boolean', default: false },
    profile: { type: 'boolean', default: false },
  },
});

const PROFILER = join(import.meta.dirname, '../support/profile-threads.mjs');
const TEN_TIMES = 'Sparklet, ten times the data';
/** With this set, Node 20 parses every root certificate before it runs any program. */
const NO_EXTRA_CERTIFICATES = { NODE_EXTRA_CA_CERTS: undefined };

async function commandsOf(workload: Workload): Promise<[engine: string, command: readonly string[]][]> {
  const at = async (scale: number) => Object.entries(await workload.commands({ scale, pyspark: options.pyspark }));
  const all = await at(Number(options.scale));
  if (options.growth) return [all[0]!, [TEN_TIMES, (await at(10 * Number(options.scale)))[0]![1]]];
  if (options.profile) return [[all[0]![0], all[0]![1].toSpliced(1, 0, '--import', PROFILER)]];
  return options.alone ? all.slice(0, 1) : all;
}

async function runOnce(command: readonly string[]) {
  const { stdout, stderr, wallSeconds, peakMemory } = await measure(command, NO_EXTRA_CERTIFICATES);
  if (options.profile) process.stderr.write(stderr);
  const outcome = JSON.parse(stdout.trim().split('\n').at(-1)!) as Outcome;
  return { ...outcome, figures: [outcome.seconds, wallSeconds, peakMemory] };
}

async function compare(name: string, workload: Workload): Promise<string[]> {
  const commands = await commandsOf(workload);
  const results = new Map(commands.map(([engine]) => [engine, [] as Awaited<ReturnType<typeof runOnce>>[]]));
  for (let round = 0; round < Number(options.runs); round++) {
    for (const [engine, command] of commands) {
      const result = await runOnce(command);
      results.get(engine)!.push(result);
      console.error(`${name}, ${engine}, run ${round + 1}: ${result.seconds.toFixed(2)} s in the job`);
    }
  }
  const [ours] = results.values();
  const mediansOf = (runs: typeof ours) => [0, 1, 2].map((i) => median(runs!.map(({ figures }) => figures[i]!)));
  for (const [engine, runs] of results) {
    const agree = (other: unknown) => (workload.agree ?? isDeepStrictEqual)(ours![0]!.answer, other);
    const differing = engine !== TEN_TIMES && runs.find(({ answer }) => !agree(answer));
    if (differing) {
      const answers = [differing, ours![0]!].map(({ answer }) => JSON.stringify(answer).slice(0, 500));
      throw new Error(`${engine} answers ${name} with ${answers.join(', and Sparklet with ')}`);
    }
    const ratio = (figure: number, i: number) =>
      runs === ours ? '' : ` (${(figure / mediansOf(ours)[i]!).toFixed(1)}x)`;
    const cells = mediansOf(runs).map((figure, i) => figure.toFixed(i === 2 ? 0 : 2) + ratio(figure, i));
    console.log(`| ${name} | ${engine} | ${cells.join(' | ')} |`);
  }
  return workload.notes?.(results) ?? [];
}

if ([options.pyspark, options.alone, options.growth, options.profile].filter(Boolean).length > 1) {
  throw new Error('Give only one of --pyspark, --alone, --growth and --profile');
}
const unknown = positionals.find((name) => !Object.hasOwn(WORKLOADS, name));
if (unknown) throw new Error(`There is no workload '${unknown}'; choose from ${Object.keys(WORKLOADS).join(', ')}`);

console.log('| Workload | Engine | In the job, s | Whole process, s | Peak memory, MiB |\n|---|---|---|---|---|');
const notes: string[] = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(WORKLOADS)) {
  notes.push(...(await compare(name, WORKLOADS[name]!)));
}
if (notes.length > 0) console.log(`\n${notes.join('\n')}`);
