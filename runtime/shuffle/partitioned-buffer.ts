import { scramble } from '../codec/key-hash.js';
import { MiB } from '../config/parsers.js';
import { checksumOf } from './frame.js';
import { blockLengthFor, estimatePairs, packPairs, type PairBlock } from './pair-block.js';
import type { Segment, SpillFile } from './spill-file.js';
import type { Workspace } from './workspace.js';

interface Bucket {
  keys: unknown[];
  values: unknown[];
  frames: Buffer[];
  readonly spilled: Segment[];
  byteLength: number;
}

/** Records that wait as objects cost the garbage collector, so only this many bytes of them may. */
const MAX_UNENCODED_BYTES = 16 * MiB;
/** Spilling frames is a plain sequential write, so holding more of them would gain little. */
const MAX_FRAME_BYTES = 32 * MiB;

/** Sorts pairs by partition into frames, and spills those. Within a partition, pairs keep their order. */
export class PartitionedBuffer {
  /** Depends on every frame's contents, partition and position. */
  digest = 0;
  recordCount = 0;
  private readonly buckets: (Bucket | undefined)[];
  private weights: Float64Array | undefined;
  private file: SpillFile | undefined;
  private unencodedBytes = 0;
  private frameBytes = 0;
  private recordsSinceSpill = 0;

  constructor(
    readonly partitionCount: number,
    private readonly workspace: Workspace,
    private readonly maxFrameBytes = MAX_FRAME_BYTES,
  ) {
    this.buckets = new Array<Bucket | undefined>(partitionCount).fill(undefined);
  }

  add(block: PairBlock, partitionOf: (key: unknown) => number): void {
    const { keys, values } = block;
    if (keys.length === 0) return;
    const recordBytes = estimatePairs(block, 4) / keys.length;
    const blockLength = blockLengthFor(block);
    for (let i = 0; i < keys.length; i++) {
      const partition = partitionOf(keys[i]);
      const bucket = this.bucket(partition);
      bucket.values.push(values[i]);
      if (bucket.keys.push(keys[i]) >= blockLength) {
        this.unencodedBytes -= bucket.keys.length * recordBytes;
        this.encode(partition);
      }
    }
    this.unencodedBytes = Math.max(0, this.unencodedBytes + keys.length * recordBytes);
    if (this.unencodedBytes > Math.min(MAX_UNENCODED_BYTES, this.workspace.pool.capacity / 8)) this.encodeAll();
    this.afterAdding(keys.length);
  }

  /** Adds a frame that the caller encoded. `weight` is about the size of its contents once they are decoded. */
  addFrame(partition: number, frame: Buffer, weight = 0): void {
    (this.weights ??= new Float64Array(this.partitionCount))[partition]! += weight;
    this.keep(partition, frame);
    this.afterAdding(1);
  }

  /** Adds what `packPairs` made of `count` pairs. Not to be mixed with `add`, whose pairs it would overtake. */
  addPairFrame(partition: number, frame: Buffer, count: number): void {
    this.keep(partition, frame);
    this.afterAdding(count);
  }

  /** Ends the input, and gives each partition's length in bytes. */
  finish(): Float64Array {
    this.encodeAll();
    return Float64Array.from(this.buckets, (bucket) => bucket?.byteLength ?? 0);
  }

  /** What each partition counts for in planning: its length, or the weight of its frames if that is more. */
  weigh(lengths: Float64Array): Float64Array {
    const { weights } = this;
    return weights ? lengths.map((length, partition) => Math.max(length, weights[partition]!)) : lengths;
  }

  /** Moves everything to disk. */
  spill(): void {
    this.encodeAll();
    this.spillFrames();
  }

  *bytes(partition: number): Generator<Uint8Array> {
    const bucket = this.buckets[partition];
    if (!bucket) return;
    for (const segment of bucket.spilled) yield* this.file!.bytes(segment);
    yield* bucket.frames;
  }

  *frames(partition: number): Generator<Buffer> {
    const bucket = this.buckets[partition];
    if (!bucket) return;
    for (const segment of bucket.spilled) yield* this.file!.frames(segment);
    yield* bucket.frames;
  }

  dispose(): void {
    this.file?.remove();
    this.buckets.fill(undefined);
    this.workspace.pool.release(this);
  }

  private bucket(partition: number): Bucket {
    return (this.buckets[partition] ??= { keys: [], values: [], frames: [], spilled: [], byteLength: 0 });
  }

  private afterAdding(count: number): void {
    this.recordCount += count;
    this.recordsSinceSpill += count;
    const { pool, forceSpillRecords } = this.workspace;
    if (this.recordsSinceSpill >= forceSpillRecords) this.spill();
    else if (this.frameBytes > this.maxFrameBytes || !pool.hold(this, this.frameBytes)) this.spillFrames();
  }

  private keep(partition: number, frame: Buffer): void {
    const bucket = this.bucket(partition);
    const position = scramble(partition) ^ bucket.byteLength;
    this.digest = (this.digest + scramble(checksumOf(frame) ^ scramble(position))) | 0;
    bucket.frames.push(frame);
    bucket.byteLength += frame.length;
    this.frameBytes += frame.length;
  }

  private encode(partition: number): void {
    const bucket = this.buckets[partition];
    if (!bucket || bucket.keys.length === 0) return;
    this.keep(partition, packPairs(bucket, this.workspace.compress));
    bucket.keys = [];
    bucket.values = [];
  }

  private encodeAll(): void {
    for (let partition = 0; partition < this.partitionCount; partition++) this.encode(partition);
    this.unencodedBytes = 0;
  }

  private spillFrames(): void {
    const file = (this.file ??= this.workspace.createSpillFile());
    for (const bucket of this.buckets) {
      if (!bucket || bucket.frames.length === 0) continue;
      bucket.spilled.push(file.append(bucket.frames));
      bucket.frames = [];
    }
    this.frameBytes = this.recordsSinceSpill = 0;
    this.workspace.pool.release(this);
  }
}
