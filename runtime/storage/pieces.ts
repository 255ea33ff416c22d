import { estimateRecords } from '../codec/size-estimate.js';
import { decodeRecords } from '../codec/records.js';
import { payloadOf } from '../shuffle/frame.js';
import { packRecords } from '../shuffle/record-buffer.js';

/** A batch of a block in memory, as objects or as a frame. */
export type Piece = readonly unknown[] | Buffer;

/** Packing costs a decoding at every read, so it must leave at most this much of the size. */
const WORTH_PACKING = 3 / 4;

function sizeOfPiece(piece: Piece): number {
  return Buffer.isBuffer(piece) ? piece.length : estimateRecords(piece, 4);
}

export function* recordsInPieces(pieces: readonly Piece[]): Generator<readonly unknown[]> {
  // These frames never left memory, so their checksums have nothing to tell.
  for (const piece of pieces) yield Buffer.isBuffer(piece) ? decodeRecords(payloadOf(piece)) : piece;
}

/** The batch as an uncompressed frame, unless that saves little or its records cannot be encoded. */
function smallerPiece(piece: Piece): Piece {
  if (Buffer.isBuffer(piece)) return piece;
  try {
    const frame = packRecords(piece, false);
    return frame.length <= WORTH_PACKING * sizeOfPiece(piece) ? frame : piece;
  } catch {
    return piece;
  }
}

/** The pieces of one block. They start as they are given, and are packed from the moment that memory is short. */
export class Pieces {
  readonly list: Piece[] = [];
  bytes = 0;
  isPacked = false;

  add(batch: Piece): void {
    const piece = this.isPacked ? smallerPiece(batch) : batch;
    this.list.push(piece);
    this.bytes += sizeOfPiece(piece);
  }

  /** False if that frees nothing. */
  pack(): boolean {
    if (this.isPacked) return false;
    this.isPacked = true;
    const { list, bytes } = this;
    // In place, so that each batch's objects can be collected while the rest are packed.
    for (let i = 0; i < list.length; i++) {
      const piece = list[i]!;
      list[i] = smallerPiece(piece);
      this.bytes += sizeOfPiece(list[i]!) - sizeOfPiece(piece);
    }
    return this.bytes < bytes;
  }
}
