import { messageOf } from '../config/errors.js';
import { log } from '../config/log.js';
import type { Evictable, MemoryPool } from '../shuffle/memory-pool.js';
import { packRecords } from '../shuffle/record-buffer.js';
import { blockName, type BlockId, type BlockUpdate } from './block-id.js';
import type { DiskBlocks } from './disk-blocks.js';
import { Pieces, type Piece } from './pieces.js';

export interface MemoryBlock {
  readonly id: BlockId;
  readonly pieces: Pieces;
  readonly evictsToDisk: boolean;
}

const sizeOf = (blocks: readonly MemoryBlock[]) => blocks.reduce((sum, { pieces }) => sum + pieces.bytes, 0);

/** The blocks in one thread's memory. The least recently used goes first. */
export class MemoryBlocks implements Evictable {
  usedBytes = 0;
  private readonly blocks = new Map<string, MemoryBlock>();
  /** Evicting a block that the running task reads would free nothing. */
  private readonly pinned = new Set<MemoryBlock>();
  /** By RDD and partition, the bytes that a block had reached when it was given up. */
  private readonly refused = new Map<number, Map<number, number>>();

  constructor(
    private readonly pool: MemoryPool,
    private readonly disk: DiskBlocks,
    private readonly compress: boolean,
    private readonly report: (update: Omit<BlockUpdate, 'thread'>) => void,
  ) {
    pool.cache = this;
  }

  /** The block stays until `unpinAll`. */
  use(id: BlockId): MemoryBlock | undefined {
    const name = blockName(id);
    const block = this.blocks.get(name);
    if (!block) return undefined;
    this.blocks.delete(name);
    this.blocks.set(name, block);
    this.pinned.add(block);
    return block;
  }

  unpinAll(): void {
    this.pinned.clear();
  }

  /** Holds a block while it is being built. If its RDD's other blocks had to be packed, so will it. */
  startBlock(id: BlockId): Pieces {
    const pieces = new Pieces();
    if (this.siblingsOf(id).some((block) => block.pieces.isPacked)) pieces.pack();
    return pieces;
  }

  /** False for a block that was given up before, and would not have more room now. */
  mayFit(id: BlockId): boolean {
    const needed = this.refused.get(id.cacheId)?.get(id.partition) ?? 0;
    const shortfall = needed - this.pool.freeBytes;
    return shortfall <= 0 || shortfall <= sizeOf(this.victimsFor(id));
  }

  /** Makes room for a block that is being built: by evicting other RDDs, or else by packing its own. */
  makeRoom(id: BlockId, pieces: Pieces): boolean {
    while (!this.evictFor(id, pieces.bytes)) {
      if (pieces.pack() || this.siblingsOf(id).some((block) => this.pack(block))) continue;
      if (!this.refused.has(id.cacheId)) this.refused.set(id.cacheId, new Map());
      this.refused.get(id.cacheId)!.set(id.partition, pieces.bytes);
      return false;
    }
    return true;
  }

  put(block: MemoryBlock): void {
    const earlier = this.blocks.get(blockName(block.id));
    this.usedBytes += block.pieces.bytes - (earlier?.pieces.bytes ?? 0);
    this.blocks.set(blockName(block.id), block);
    this.pinned.add(block);
    this.report({ ...block.id, present: true, bytes: block.pieces.bytes });
  }

  evict(bytes: number): void {
    this.evictFrom(this.evictable(), bytes);
  }

  /** Copies a block to the executor's disk, where other threads and executors can read it. */
  copyToDisk(id: BlockId): void {
    const block = this.blocks.get(blockName(id));
    if (!block || this.disk.has(id)) return;
    const writer = this.disk.createFromFrames(id);
    try {
      for (const piece of block.pieces.list) writer.write(this.frameOf(piece));
      writer.commit();
    } catch (error) {
      writer.abort();
      log.warn(`Cached block ${blockName(id)} could not be written to disk: ${messageOf(error)}`);
    }
  }

  frameOf(piece: Piece): Buffer {
    return Buffer.isBuffer(piece) ? piece : packRecords(piece, this.compress);
  }

  drop(cacheId: number): void {
    for (const block of this.blocks.values()) if (block.id.cacheId === cacheId) this.remove(block);
    this.refused.delete(cacheId);
  }

  private evictFor(id: BlockId, bytes: number): boolean {
    const shortfall = bytes - this.pool.freeBytes;
    if (shortfall <= 0) return !this.pool.heapIsTight();
    const victims = this.victimsFor(id);
    if (sizeOf(victims) < shortfall) return false;
    this.evictFrom(victims, shortfall);
    return true;
  }

  private pack({ id, pieces }: MemoryBlock): boolean {
    const before = pieces.bytes;
    if (!pieces.pack()) return false;
    this.usedBytes -= before - pieces.bytes;
    this.report({ ...id, present: true, bytes: pieces.bytes });
    return true;
  }

  private siblingsOf({ cacheId }: BlockId): MemoryBlock[] {
    return [...this.blocks.values()].filter((block) => block.id.cacheId === cacheId);
  }

  /** Not the blocks of the same RDD: a scan larger than memory would push out each just before its next use. */
  private victimsFor({ cacheId }: BlockId): MemoryBlock[] {
    return this.evictable().filter((block) => block.id.cacheId !== cacheId);
  }

  private evictable(): MemoryBlock[] {
    return [...this.blocks.values()].filter((block) => !this.pinned.has(block));
  }

  private evictFrom(victims: readonly MemoryBlock[], bytes: number): void {
    const goal = this.usedBytes - bytes;
    for (const block of victims) {
      if (this.usedBytes <= goal) return;
      if (block.evictsToDisk) this.copyToDisk(block.id);
      this.remove(block);
    }
  }

  private remove(block: MemoryBlock): void {
    this.blocks.delete(blockName(block.id));
    this.usedBytes -= block.pieces.bytes;
    this.report({ ...block.id, present: false, bytes: 0 });
  }
}
