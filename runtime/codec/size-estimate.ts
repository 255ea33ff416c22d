const POINTER = 8;
const HEADER = 24;
const SAMPLES = 8;
const MAX_DEPTH = 8;
const MAX_VISITS = 400;

let visitsLeft = 0;

function sizeOfElements(elements: readonly unknown[], count: number, depth: number): number {
  const samples = Math.min(elements.length, SAMPLES);
  let total = 0;
  for (let i = 0; i < samples; i++)
    total += sizeOf(elements[Math.floor(((i + 0.5) * elements.length) / samples)], depth);
  return samples === 0 ? 0 : count * (POINTER + total / samples);
}

function firstFew(iterable: Iterable<unknown>): unknown[] {
  const few: unknown[] = [];
  for (const item of iterable) if (few.push(item) === SAMPLES) break;
  return few;
}

function sizeOf(value: unknown, depth: number): number {
  if (typeof value === 'number') return (value | 0) === value ? 0 : POINTER;
  if (typeof value === 'string') return HEADER + value.length;
  if (typeof value === 'bigint') return HEADER;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return 8 * HEADER + value.byteLength;
  if (depth === MAX_DEPTH || visitsLeft-- <= 0) return 2 * HEADER;
  if (Array.isArray(value)) {
    // An array of numbers holds them in its own slots.
    const elements = sizeOfElements(value, value.length, depth + 1);
    const isNumeric = elements <= 2 * POINTER * value.length && typeof value[0] === 'number';
    return 2 * HEADER + (isNumeric ? POINTER * value.length : elements);
  }
  if (value instanceof Map || value instanceof Set) {
    return 8 * HEADER + value.size * HEADER + sizeOfElements(firstFew(value), value.size, depth + 1);
  }
  let size = value instanceof Date ? 4 * HEADER : HEADER;
  for (const field of Object.values(value)) size += POINTER + sizeOf(field, depth + 1);
  return size;
}

/** Roughly the bytes that a value holds on the heap, from a bounded sample of its parts. */
export function estimateSize(value: unknown): number {
  visitsLeft = MAX_VISITS;
  return sizeOf(value, 0);
}

/** The same for a long array, with a sampling budget for each of more elements. */
export function estimateRecords(records: readonly unknown[], samples = 32): number {
  const taken = Math.min(records.length, samples);
  let total = 0;
  for (let i = 0; i < taken; i++) total += estimateSize(records[Math.floor(((i + 0.5) * records.length) / taken)]);
  return taken === 0 ? 0 : records.length * (POINTER + total / taken);
}
