import { createRequire } from 'node:module';
import { crc32 } from 'node:zlib';
import { MiB } from '../config/parsers.js';

/** A frame is its payload's length, a CRC-32 of all that follows, a compression flag, and the payload. */
export const FRAME_HEADER_BYTES = 9;
const CHECKED_FROM = 8;
const MIN_COMPRESSED_BYTES = 512;
/** WebAssembly memory never shrinks, so one huge record must not pass through it. */
const MAX_COMPRESSED_BYTES = 16 * MiB;

export class CorruptDataError extends Error {
  override name = 'CorruptDataError';
}

type Lz4 = typeof import('lz4-wasm-nodejs');
let loadedLz4: Lz4 | undefined;

/** Not a native add-on: Node frees an add-on's buffers only when the event loop turns, and a task need never let it. */
function lz4(): Lz4 {
  return (loadedLz4 ??= createRequire(import.meta.url)('lz4-wasm-nodejs') as Lz4);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function packFrame(payload: Uint8Array, compress: boolean): Buffer {
  const isWorthIt = payload.length >= MIN_COMPRESSED_BYTES && payload.length <= MAX_COMPRESSED_BYTES;
  const packed = compress && isWorthIt ? lz4().compress(payload) : payload;
  const body = packed.length < payload.length ? packed : payload;
  const frame = Buffer.allocUnsafe(FRAME_HEADER_BYTES + body.length);
  frame.writeUInt32LE(body.length, 0);
  frame[CHECKED_FROM] = Number(body !== payload);
  frame.set(body, FRAME_HEADER_BYTES);
  frame.writeUInt32LE(crc32(frame.subarray(CHECKED_FROM)), 4);
  return frame;
}

export function checksumOf(frame: Buffer): number {
  return frame.readUInt32LE(4);
}

export function verifyFrame(frame: Buffer): void {
  if (crc32(frame.subarray(CHECKED_FROM)) !== checksumOf(frame))
    throw new CorruptDataError('a checksum does not match');
}

export function unpackFrame(frame: Buffer): Buffer {
  verifyFrame(frame);
  return payloadOf(frame);
}

/** Does not verify the frame. */
export function payloadOf(frame: Buffer): Buffer {
  const body = frame.subarray(FRAME_HEADER_BYTES);
  return frame[CHECKED_FROM] === 1 ? asBuffer(lz4().decompress(body)) : body;
}
