import { damaged, type ByteReader, type ByteWriter } from './bytes.js';
import { Column } from './column-kind.js';

const DOUBLES = 8;

function writeDoubles(out: ByteWriter, values: readonly unknown[]): boolean {
  out.count(DOUBLES);
  out.reserve(values.length * 8);
  const { view, position } = out;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== 'number') return false;
    // NaN has many bit patterns, and equal input must give equal bytes.
    view.setFloat64(position + i * 8, Number.isNaN(value) ? NaN : value, true);
  }
  out.position += values.length * 8;
  return true;
}

/** Writes doubles, or 32-bit integers as distances from the least in 0, 1, 2 or 4 bytes. False if one is no number. */
export function writeNumbers(out: ByteWriter, values: readonly unknown[]): boolean {
  const count = values.length;
  let least = 0x7fffffff;
  let greatest = -0x80000000;
  for (let i = 0; i < count; i++) {
    const value = values[i];
    if (typeof value !== 'number') return false;
    if ((value | 0) !== value || (value === 0 && 1 / value < 0)) return writeDoubles(out, values);
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  const span = greatest - least;
  const width = span <= 0 ? 0 : span < 0x100 ? 1 : span < 0x10000 ? 2 : 4;
  out.count(width);
  out.count(((least << 1) ^ (least >> 31)) >>> 0);
  out.reserve(count * width);
  const { view, position } = out;
  const integers = values as readonly number[];
  if (width === 1) for (let i = 0; i < count; i++) view.setUint8(position + i, integers[i]! - least);
  else if (width === 2) for (let i = 0; i < count; i++) view.setUint16(position + i * 2, integers[i]! - least, true);
  else if (width === 4) for (let i = 0; i < count; i++) view.setInt32(position + i * 4, integers[i]! - least, true);
  out.position += count * width;
  return true;
}

function readDoubles(input: ByteReader, count: number): number[] {
  const start = input.skip(count * 8);
  const values = new Array<number>(count);
  for (let i = 0; i < count; i++) values[i] = input.view.getFloat64(start + i * 8, true);
  return values;
}

/** Reads a column of numbers straight into lists of these lengths. Undefined, with nothing read, unless it holds doubles. */
export function readDoubleLists(input: ByteReader, lengths: readonly number[], total: number): number[][] | undefined {
  const { buffer, view, position } = input;
  if (buffer[position] !== Column.numbers || buffer[position + 1] !== DOUBLES) return undefined;
  let at = input.skip(2 + total * 8) + 2;
  const lists = new Array<number[]>(lengths.length);
  for (let row = 0; row < lists.length; row++) {
    const length = lengths[row]!;
    const list = new Array<number>(length);
    for (let i = 0; i < length; i++, at += 8) list[i] = view.getFloat64(at, true);
    lists[row] = list;
  }
  return lists;
}

export function readNumbers(input: ByteReader, count: number): number[] {
  const width = input.count();
  if (width === DOUBLES) return readDoubles(input, count);
  const zigzag = input.count();
  const least = (zigzag >>> 1) ^ -(zigzag & 1);
  const start = input.skip(count * width);
  const { view } = input;
  const values = new Array<number>(count);
  if (width === 0) values.fill(least);
  else if (width === 1) for (let i = 0; i < count; i++) values[i] = least + view.getUint8(start + i);
  else if (width === 2) for (let i = 0; i < count; i++) values[i] = least + view.getUint16(start + i * 2, true);
  else if (width === 4) for (let i = 0; i < count; i++) values[i] = (least + view.getInt32(start + i * 4, true)) | 0;
  else throw damaged(`numbers cannot be ${width} bytes wide`);
  return values;
}
