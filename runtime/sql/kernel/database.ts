import { existsSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DuckDBConnection, DuckDBInstance, DuckDBPendingResult, DuckDBResult } from '@duckdb/node-api';
import { messageOf } from '../../config/errors.js';
import { quoteString } from '../rendering/sql-text.js';
import { duckdb } from './duckdb-module.js';

/** How long DuckDB may keep the thread before the event loop gets a turn, in which a cancellation can arrive. */
const SLICE_MILLIS = 50;

const CONFIGURATION = {
  // The scheduler decides what runs in parallel, and one thread keeps the order of rows repeatable.
  threads: '1',
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
  // Scratch files are read once, and their names come back.
  enable_external_file_cache: 'false',
  // The optimiser ordered the joins, with statistics that a fragment lacks.
  disabled_optimizers: 'join_order',
};

const SETTINGS = ["TimeZone = 'UTC'", 'max_expression_depth = 3000', 'enable_geoparquet_conversion = false'];

/** The DuckDB of one task thread. It outlives tasks, because opening one takes longer than a small task does. */
export class Database {
  private spillDirectory?: string;
  private memoryBytes?: number;
  private isBroken = false;
  private readonly idle: DuckDBConnection[] = [];

  private constructor(
    private readonly instance: DuckDBInstance,
    /** For settings, functions and dropping tables; queries have connections of their own. */
    readonly catalog: DuckDBConnection,
  ) {}

  static async open(): Promise<Database> {
    const instance = await duckdb().DuckDBInstance.create(':memory:', CONFIGURATION);
    return new Database(instance, await instance.connect());
  }

  /** Past `memoryBytes`, operators and tables spill into the directory, which DuckDB makes when it first needs it. */
  async limit(memoryBytes: number, spillDirectory: string): Promise<void> {
    this.spillDirectory = spillDirectory;
    // Setting the limit makes DuckDB hand its free memory back, which the task would then have to fault in again.
    const limit = memoryBytes === this.memoryBytes ? '' : `; SET memory_limit = '${Math.floor(memoryBytes)}B'`;
    await this.catalog.run(`SET temp_directory = ${quoteString(spillDirectory)}${limit}`);
    this.memoryBytes = memoryBytes;
  }

  /** DuckDB cannot move a spill directory that it has used, and this one goes with its task. */
  get isReusable(): boolean {
    return !this.isBroken && !(this.spillDirectory !== undefined && existsSync(this.spillDirectory));
  }

  /** A task may run several fragments at once, as when it zips two, and a connection has one open result. */
  async borrow(): Promise<DuckDBConnection> {
    const known = this.idle.pop();
    if (known) return known;
    const connection = await this.instance.connect();
    await connection.run(SETTINGS.map((setting) => `SET ${setting}`).join(';'));
    return connection;
  }

  giveBack(connection: DuckDBConnection): void {
    this.idle.push(connection);
  }

  /** Runs `work` so that the signal interrupts it, and notes a failure after which DuckDB should be opened anew. */
  async guard<T>(connection: DuckDBConnection, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const interrupt = () => connection.interrupt();
    signal.addEventListener('abort', interrupt);
    try {
      return await work();
    } catch (error) {
      this.isBroken ||= signal.aborted || /(FATAL|INTERNAL|Out of Memory) Error/.test(messageOf(error));
      signal.throwIfAborted();
      if (error instanceof Error) error.message = error.message.replace(/^Failure running pending result task: /, '');
      throw error;
    } finally {
      signal.removeEventListener('abort', interrupt);
    }
  }

  close(): void {
    for (const connection of [...this.idle, this.catalog]) connection.closeSync();
    this.instance.closeSync();
  }
}

/**
 * Runs a query in this thread, which is only possible if it calls no JavaScript. Node's pool has four threads for the
 * whole process, so queries that run there queue behind each other.
 */
export async function runInThisThread(pending: DuckDBPendingResult, checkCancelled: () => void): Promise<DuckDBResult> {
  const { RESULT_READY } = duckdb().DuckDBPendingResultState;
  for (let turnAt = performance.now() + SLICE_MILLIS; pending.runTask() !== RESULT_READY;) {
    if (performance.now() < turnAt) continue;
    await nextTurn();
    checkCancelled();
    turnAt = performance.now() + SLICE_MILLIS;
  }
  return pending.getResult();
}
