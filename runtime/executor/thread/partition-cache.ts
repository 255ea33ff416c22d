import { log } from '../../config/log.js';
import { eachBatch, mapBatches, type Flow, type Steps } from '../../rdd/flow.js';
import type { CachedPartition } from '../../rdd/stage-plan.js';
import type { TaskEnvironment } from '../../rdd/task-environment.js';
import { unpackRecords } from '../../shuffle/record-buffer.js';
import type { BlockId } from '../../storage/block-id.js';
import type { DiskBlocks } from '../../storage/disk-blocks.js';
import type { MemoryBlocks } from '../../storage/memory-blocks.js';
import { recordsInPieces, type Piece } from '../../storage/pieces.js';
import type { HostLink } from './host-link.js';

type Rest = Iterator<readonly unknown[] | Promise<void>>;

/** Leaves the iterator open when a loop over it stops early. */
function remainder(rest: Rest): Flow<unknown> {
  return { [Symbol.iterator]: () => ({ next: () => rest.next() }) };
}

const idOf = ({ cacheId, partition }: BlockId): BlockId => ({ cacheId, partition });

/** Reads a persisted partition from wherever it is, or computes and stores it. */
export class PartitionCache {
  private readonly warnedOf = new Set<number>();

  constructor(
    private readonly memory: MemoryBlocks,
    private readonly disk: DiskBlocks,
    private readonly host: HostLink,
  ) {}

  *read(cached: CachedPartition, compute: () => Flow<unknown>, task: TaskEnvironment): Flow<unknown> {
    const id = idOf(cached);
    const inMemory = this.memory.use(id);
    if (inMemory) {
      if (cached.durable) this.memory.copyToDisk(id);
      return yield* recordsInPieces(inMemory.pieces.list);
    }
    if (cached.holders.length > 0 && !this.disk.has(id)) this.host.call('obtainBlock', id, cached.holders);
    const stored = this.openOnDisk(id, task);
    const rest: Rest = (stored ?? compute())[Symbol.iterator]();
    task.defer(() => rest.return?.());

    const { pieces, fits } = yield* this.unroll(cached, rest);
    if (!stored) {
      const needsDisk = cached.durable || cached.replicas.length > 0 || (cached.level.useDisk && !fits);
      if (needsDisk) yield* this.writeToDisk(id, pieces, rest, task);
      else if (!fits) this.warnOnce(id);
      if (cached.replicas.length > 0) this.host.call('replicateBlock', id, cached.replicas);
      if (needsDisk && !fits) {
        pieces.length = 0;
        // It is gone only if the RDD was unpersisted meanwhile.
        return yield* this.openOnDisk(id, task) ?? compute();
      }
    }
    yield* recordsInPieces(pieces);
    if (fits) return;
    pieces.length = 0;
    yield* remainder(rest);
  }

  private openOnDisk(id: BlockId, task: TaskEnvironment): Flow<unknown> | undefined {
    const file = this.disk.open(id);
    if (!file) return undefined;
    task.defer(() => file.close());
    return mapBatches(file.frames, unpackRecords);
  }

  /** Takes batches for as long as there is room, and keeps the block if they all fit. */
  private *unroll(cached: CachedPartition, rest: Rest): Steps<{ pieces: Piece[]; fits: boolean }> {
    const { memory } = this;
    const { useMemory, useDisk, deserialized } = cached.level;
    const id = idOf(cached);
    let fits = useMemory && memory.mayFit(id);
    if (!fits) return { pieces: [], fits };
    const pieces = memory.startBlock(id);
    yield* eachBatch<readonly unknown[]>(remainder(rest), (batch) => {
      pieces.add(deserialized ? batch : memory.frameOf(batch));
      return !(fits = memory.makeRoom(id, pieces));
    });
    if (fits) memory.put({ id, pieces, evictsToDisk: useDisk });
    return { pieces: pieces.list, fits };
  }

  private *writeToDisk(id: BlockId, pieces: readonly Piece[], rest: Rest, task: TaskEnvironment): Steps<void> {
    const writer = this.disk.createFromFrames(id);
    task.defer(() => writer.abort());
    for (const piece of pieces) writer.write(this.memory.frameOf(piece));
    yield* eachBatch<readonly unknown[]>(remainder(rest), (batch) => writer.write(this.memory.frameOf(batch)));
    writer.commit();
  }

  private warnOnce({ cacheId, partition }: BlockId): void {
    if (this.warnedOf.has(cacheId)) return;
    this.warnedOf.add(cacheId);
    log.warn(
      `Partition ${partition} of a cached RDD does not fit in memory and will be recomputed when needed. ` +
        'Persist it with StorageLevel.MEMORY_AND_DISK, or raise --executor-memory.',
    );
  }
}
