import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { SparkException } from '../../config/errors.js';
import type { Settings } from '../../config/setting.js';
import { blockingFiles, type BlockingFiles } from '../../fs/blocking-files.js';
import type { Flow } from '../../rdd/flow.js';
import type { TaskInputs } from '../../rdd/stage-plan.js';
import { TaskContext } from '../../rdd/task-context.js';
import type { TaskEnvironment } from '../../rdd/task-environment.js';
import { FetchFailedError } from '../../shuffle/fetch-failure.js';
import type { MemoryPool } from '../../shuffle/memory-pool.js';
import { readShuffle, type MapLocations, type ShuffleSlice } from '../../shuffle/shuffle-reader.js';
import { SpillFile } from '../../shuffle/spill-file.js';
import type { Launch, TaskMetrics } from '../messages.js';
import { scratchDirectoryOf } from '../scratch-directory.js';
import { Evaluator } from './evaluator.js';
import type { LoadedStage } from './loaded-stage.js';
import type { ThreadServices } from './thread-services.js';

class RunningContext extends TaskContext {
  readonly partitionId: number;
  readonly attemptNumber: number;
  readonly taskAttemptId: number;
  readonly stageId: number;
  readonly stageAttemptNumber: number;
  readonly executorId: string;
  readonly cpus: number;
  readonly resources: TaskContext['resources'];
  readonly #task: RunningTask;

  constructor(task: RunningTask, launch: Launch, thread: ThreadServices) {
    super();
    this.#task = task;
    this.partitionId = launch.partition;
    this.attemptNumber = launch.attemptNumber;
    this.taskAttemptId = launch.taskId;
    this.stageId = launch.stageId;
    this.stageAttemptNumber = launch.stageAttempt;
    this.executorId = thread.config.executorId;
    this.cpus = thread.cpus;
    this.resources = thread.resources;
  }

  get signal(): AbortSignal {
    return this.#task.interruption.signal;
  }

  getLocalProperty(key: string): string | null {
    return Object.hasOwn(this.#task.properties, key) ? this.#task.properties[key]! : null;
  }

  addTaskCompletionListener(listener: (context: TaskContext) => unknown): this {
    this.#task.defer(() => listener(this));
    return this;
  }
}

/** One task's resources, from its launch to its clean-up. */
export class RunningTask implements TaskEnvironment {
  readonly context: TaskContext;
  readonly settings: Settings;
  readonly files: BlockingFiles;
  readonly pool: MemoryPool;
  readonly memoryBytes: number;
  readonly compress: boolean;
  readonly forceSpillRecords: number;
  readonly metrics: TaskMetrics = {
    runMillis: 0,
    shuffleReadBytes: 0,
    shuffleWriteBytes: 0,
    shuffleWriteRecords: 0,
    spilledBytes: 0,
    outputRecords: 0,
  };
  readonly interruption = new AbortController();
  /** In Node 20 each signal has a shape of its own, so V8 would compile a loop that read one again for every task. */
  private isInterrupted = false;
  demand = Infinity;
  properties: TaskInputs['properties'] = {};
  /** Remembered because the user's code may catch the error, and then go on with part of its input. */
  fetchFailure: FetchFailedError | undefined;
  private evaluator: Evaluator | undefined;
  private locations: readonly MapLocations[] = [];
  private readonly cleanups: (() => unknown)[] = [];
  private readonly spills: SpillFile[] = [];
  private scratch: string | undefined;

  constructor(
    readonly launch: Launch,
    private readonly thread: ThreadServices,
  ) {
    this.interruption.signal.addEventListener('abort', () => (this.isInterrupted = true));
    this.context = new RunningContext(this, launch, thread);
    this.settings = thread.config.settings;
    this.files = blockingFiles(this.settings, (request) => thread.host.call('file', request));
    this.pool = thread.pool;
    this.memoryBytes = thread.config.memoryBytesPerThread;
    this.compress = thread.compress;
    this.forceSpillRecords = thread.forceSpillRecords;
  }

  /** The flow of the stage's last RDD. */
  open(stage: LoadedStage, inputs: TaskInputs, locations: readonly MapLocations[]): Flow<unknown> {
    const { sink } = stage.plan;
    this.demand = sink.kind === 'result' ? sink.demand : Infinity;
    this.properties = inputs.properties;
    this.locations = locations;
    this.evaluator = new Evaluator(stage, inputs, this, (cached, compute) =>
      this.thread.cache.read(cached, compute, this),
    );
    return this.evaluator.open(0, this.launch.partition);
  }

  openPartition(rdd: object, partition: number): Flow<unknown> {
    return this.evaluator!.openRdd(rdd, partition);
  }

  cancel(): void {
    this.interruption.abort(new SparkException('The task was cancelled'));
  }

  poll(): void {
    const { host } = this.thread;
    host.serveExports();
    if (host.isCancelled(this.launch.taskId)) this.cancel();
    if (this.isInterrupted) this.interruption.signal.throwIfAborted();
  }

  *readShuffle<T>(shuffleId: number, slice: ShuffleSlice, decode: (frame: Buffer) => T): Generator<T> {
    const locations = this.locations.find((candidate) => candidate.shuffleId === shuffleId)!;
    const { shuffle } = this.thread;
    const blocks = readShuffle(locations, slice, shuffle.open.bind(shuffle), (frame) => {
      this.poll();
      this.metrics.shuffleReadBytes += frame.length;
      return decode(frame);
    });
    this.defer(() => blocks.return(undefined));
    try {
      yield* blocks;
    } catch (error) {
      if (error instanceof FetchFailedError) this.fetchFailure ??= error;
      throw error;
    }
  }

  broadcastValue(id: number): unknown {
    return this.thread.broadcastValue(id);
  }

  addedFile(name: string): string {
    return this.thread.addedFile(name);
  }

  scratchDirectory(): string {
    if (this.scratch === undefined) {
      this.scratch = scratchDirectoryOf(this.thread.config, this.launch.taskId);
      mkdirSync(this.scratch, { recursive: true });
    }
    return this.scratch;
  }

  createSpillFile(): SpillFile {
    const file = new SpillFile(join(this.scratchDirectory(), `spill-${this.spills.length}`));
    this.spills.push(file);
    return file;
  }

  defer(cleanup: () => unknown): void {
    this.cleanups.push(cleanup);
  }

  /** Runs every clean-up, and returns the errors of those that failed. */
  async cleanUp(): Promise<unknown[]> {
    const errors: unknown[] = [];
    this.cleanups.unshift(() => this.release());
    for (let cleanup = this.cleanups.pop(); cleanup; cleanup = this.cleanups.pop()) {
      try {
        await cleanup();
      } catch (error) {
        errors.push(error);
      }
    }
    return errors;
  }

  private release(): void {
    this.pool.releaseAll();
    this.thread.blocks.unpinAll();
    for (const file of this.spills) {
      this.metrics.spilledBytes += file.byteLength;
      file.remove();
    }
    this.files.close();
    if (this.scratch !== undefined) rmSync(this.scratch, { recursive: true, force: true });
  }
}
