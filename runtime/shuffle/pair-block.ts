import { decodeRecords, encodeRecords } from '../codec/records.js';
import { estimateRecords } from '../codec/size-estimate.js';
import { KiB } from '../config/parsers.js';
import { packFrame, unpackFrame } from './frame.js';

/** Pairs as two columns, which encode faster and need no array for each record. */
export interface PairBlock {
  readonly keys: readonly unknown[];
  readonly values: readonly unknown[];
}

export const BLOCK_RECORDS = 4096;
const BLOCK_BYTES = 512 * KiB;

export function packPairs({ keys, values }: PairBlock, compress: boolean): Buffer {
  return packEncodedPairs(encodeRecords(keys), values, compress);
}

export function packEncodedPairs(encodedKeys: Uint8Array, values: readonly unknown[], compress: boolean): Buffer {
  const header = Buffer.allocUnsafe(4);
  header.writeUInt32LE(encodedKeys.length);
  return packFrame(Buffer.concat([header, encodedKeys, encodeRecords(values)]), compress);
}

export function unpackPairs(frame: Buffer): PairBlock {
  const payload = unpackFrame(frame);
  const keysEnd = 4 + payload.readUInt32LE(0);
  return { keys: decodeRecords(payload.subarray(4, keysEnd)), values: decodeRecords(payload.subarray(keysEnd)) };
}

export function estimatePairs({ keys, values }: PairBlock, samples?: number): number {
  return estimateRecords(keys, samples) + estimateRecords(values, samples);
}

/** How many records like these make a block that is small in memory too. One column may be left empty. */
export function blockLengthFor(sample: PairBlock): number {
  const count = Math.max(sample.keys.length, sample.values.length);
  const length = Math.floor((BLOCK_BYTES * count) / (estimatePairs(sample, 8) || 1));
  return Math.max(1, Math.min(BLOCK_RECORDS, length));
}

export function* splitIntoBlocks(pairs: PairBlock): Generator<PairBlock> {
  const { keys, values } = pairs;
  const length = blockLengthFor(pairs);
  for (let from = 0; from < keys.length; from += length) {
    yield { keys: keys.slice(from, from + length), values: values.slice(from, from + length) };
  }
}
