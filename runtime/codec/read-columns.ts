import { damaged, type ByteReader } from './bytes.js';
import { Column } from './column-kind.js';
import { readDoubleLists, readNumbers } from './number-column.js';
import type { ShapeBuilder } from './shapes.js';
import { readStrings } from './string-column.js';
import { unpackValues } from './unpack-values.js';

type Columns = readonly (readonly unknown[])[];
type RowBuilder = (columns: Columns, count: number, prototype: object | null | undefined) => object[];

/** Fewer objects than this do not repay compiling a builder. */
const COMPILE_THRESHOLD = 32;
const MAX_COMPILED_FIELDS = 128;
const MAX_BUILDERS = 512;
const builders = new Map<string, RowBuilder>();

/** Code that names its properties makes objects several times faster than a loop over keys. */
function compiledBuilder({ names, prototype }: ShapeBuilder): RowBuilder {
  const keys = names.map((name) => JSON.stringify(name));
  const row =
    prototype === undefined
      ? `rows[i] = {${keys.map((key, field) => `${key}: c${field}[i]`).join()}};`
      : `const row = rows[i] = Object.create(prototype); ${keys.map((key, field) => `row[${key}] = c${field}[i];`).join('')}`;
  let builder = builders.get(row);
  if (!builder) {
    if (builders.size >= MAX_BUILDERS) builders.clear();
    const body = `const [${keys.map((_, field) => `c${field}`).join()}] = columns;
      const rows = new Array(count); for (let i = 0; i < count; i++) { ${row} } return rows;`;
    // oxlint-disable-next-line typescript/no-implied-eval -- the only outside text is quoted by JSON.stringify
    builders.set(row, (builder = new Function('columns', 'count', 'prototype', body) as RowBuilder));
  }
  return builder;
}

function toTuples(columns: Columns, count: number): unknown[] {
  const rows = new Array<unknown>(count);
  const [a, b, c] = columns as [unknown[], unknown[], unknown[]];
  if (columns.length === 2) for (let i = 0; i < count; i++) rows[i] = [a[i], b[i]];
  else if (columns.length === 3) for (let i = 0; i < count; i++) rows[i] = [a[i], b[i], c[i]];
  else for (let i = 0; i < count; i++) rows[i] = columns.map((column) => column[i]);
  return rows;
}

function toObjects(columns: Columns, count: number, shape: ShapeBuilder): unknown[] {
  if (shape.assignable && count >= COMPILE_THRESHOLD && columns.length <= MAX_COMPILED_FIELDS) {
    return compiledBuilder(shape)(columns, count, shape.prototype);
  }
  return (toTuples(columns, count) as unknown[][]).map((fields) => {
    const made = shape.create(undefined, fields);
    shape.fill(made, fields);
    return made;
  });
}

function readShape(input: ByteReader, shapes: readonly ShapeBuilder[]): ShapeBuilder {
  const shape = shapes[input.count()];
  if (!shape) throw damaged('a column has an unknown shape');
  return shape;
}

function readVariants(input: ByteReader, count: number, shapes: readonly ShapeBuilder[]): unknown[] {
  const counts = new Array<number>(input.count()).fill(0);
  const choices = readNumbers(input, count);
  for (const choice of choices) counts[choice]!++;
  const columns = counts.map((length) => readColumn(input, length, shapes));
  counts.fill(0);
  return choices.map((choice) => columns[choice]![counts[choice]!++]);
}

function sumOf(numbers: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < numbers.length; i++) sum += numbers[i]!;
  return sum;
}

function readLists(input: ByteReader, lengths: readonly number[], shapes: readonly ShapeBuilder[]): unknown[] {
  const total = sumOf(lengths);
  const doubles = readDoubleLists(input, lengths, total);
  if (doubles) return doubles;
  const elements = readColumn(input, total, shapes);
  let next = 0;
  return lengths.length === 1 ? [elements] : lengths.map((length) => elements.slice(next, (next += length)));
}

export function readColumn(input: ByteReader, count: number, shapes: readonly ShapeBuilder[]): unknown[] {
  const kind = input.count();
  switch (kind) {
    case Column.numbers:
      return readNumbers(input, count);
    case Column.strings:
      return readStrings(input, count);
    case Column.booleans:
      return readNumbers(input, count).map(Boolean);
    case Column.dates:
      return readNumbers(input, count).map((time) => new Date(time));
    case Column.variants:
      return readVariants(input, count, shapes);
    case Column.tuples: {
      const columns: unknown[][] = [];
      for (let left = input.count(); left > 0; left--) columns.push(readColumn(input, count, shapes));
      return toTuples(columns, count);
    }
    case Column.lists:
      return readLists(input, readNumbers(input, count), shapes);
    case Column.nullable: {
      const flags = readNumbers(input, count);
      const present = readColumn(input, sumOf(flags), shapes);
      let next = 0;
      return flags.map((flag) => (flag ? present[next++] : null));
    }
    case Column.objects: {
      const shape = readShape(input, shapes);
      const columns = shape.names.map(() => readColumn(input, count, shapes));
      return toObjects(columns, count, shape);
    }
    case Column.binaries: {
      const shape = readShape(input, shapes);
      return Array.from({ length: count }, () => shape.create(input.bytes(), []));
    }
    case Column.packed:
    case Column.graph:
      return unpackValues(input.bytes(), shapes, kind === Column.graph);
    default:
      throw damaged(`column type ${kind} is unknown`);
  }
}
