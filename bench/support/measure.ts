import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const SPARKLET = [process.execPath, join(import.meta.dirname, '../../bin/sparklet.js')];
const SAMPLE_MS = 100;

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return ''; // The process has ended.
  }
}

function withDescendants(pid: number): number[] {
  let threads: string[] = [];
  try {
    threads = readdirSync(`/proc/${pid}/task`);
  } catch {
    return [];
  }
  const children = threads.flatMap((thread) => readProc(`${pid}/task/${thread}/children`).match(/\d+/g) ?? []);
  return [pid, ...children.flatMap((child) => withDescendants(Number(child)))];
}

export interface Measurement {
  readonly stdout: string;
  readonly stderr: string;
  readonly wallSeconds: number;
  /** Of the process and all that it started. */
  readonly cpuSeconds: number;
  /** The most that they held together, in MiB. */
  readonly peakMemory: number;
  /** Each one's own high-water mark, in MiB. */
  readonly peaks: readonly { command: string; memory: number }[];
}

/** Runs a command to its end on Linux, watching its whole tree of processes. */
export async function measure(
  [program, ...args]: readonly string[],
  env: NodeJS.ProcessEnv = {},
): Promise<Measurement> {
  const childTicks = () =>
    readProc('self/stat')
      .split(') ')[1]!
      .split(' ')
      .slice(13, 15)
      .reduce((sum, ticks) => sum + Number(ticks), 0);
  const [started, ticksBefore] = [performance.now(), childTicks()];
  const child = spawn(program!, args, { env: { ...process.env, ...env } });
  const peaks = new Map<number, { command: string; memory: number }>();
  let peakMemory = 0;
  const sampler = setInterval(() => {
    let total = 0;
    for (const pid of withDescendants(child.pid!)) {
      const status = readProc(`${pid}/status`);
      const mebibytes = (field: string) => Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1] ?? 0) / 1024;
      total += mebibytes('VmRSS');
      if (mebibytes('VmHWM') > 0)
        peaks.set(pid, { command: readProc(`${pid}/cmdline`).replaceAll('\0', ' '), memory: mebibytes('VmHWM') });
    }
    peakMemory = Math.max(peakMemory, total, ...[...peaks.values()].map(({ memory }) => memory));
  }, SAMPLE_MS);
  const text = async (stream: typeof child.stdout) => Buffer.concat(await stream.toArray()).toString();
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  const wallSeconds = (performance.now() - started) / 1000;
  clearInterval(sampler);
  if (status !== 0) throw new Error(`${args.join(' ')} failed:\n${stderr.slice(-3000)}`);
  return {
    stdout,
    stderr,
    wallSeconds,
    cpuSeconds: (childTicks() - ticksBefore) / 100,
    peakMemory,
    peaks: [...peaks.values()],
  };
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}
