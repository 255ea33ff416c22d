import { addItems, fromSeed, viewOf, type Base } from '../codec/built-ins.js';
import { globalBox, newBox, type Box } from './cells.js';
import { decodeGraph, Flag, GraphNode, Kind, type Slot } from './graph.js';
import { contentIdentities, symbolWithIdentity } from './identities.js';
import type { Callable } from './inspector.js';
import { makerFor } from './instance-maker.js';
import { importFrom, requireFrom } from './loaders.js';
import { preload, resolveReference, type Reference } from './references.js';
import { FunctionRestorer, type RestoreOptions } from './restore-function.js';

const FIRST_PROPERTY = 5;

function referenceIn({ slots: [place, module, ...path] }: GraphNode): Reference {
  return { place, module, path } as Reference;
}

const firstItemOf = ({ slots }: GraphNode) => FIRST_PROPERTY + ((slots[3] as GraphNode).slots.length >> 1);

function isArrayOfNumbers(node: GraphNode): boolean {
  const { slots } = node;
  if (slots[0] !== 'Array') return false;
  const first = firstItemOf(node);
  return first < slots.length && slots.every((slot, i) => i < first || typeof slot === 'number');
}

// V8 boxes the numbers of an array that is made or filled by code that has seen other arrays, and a task then reads
// them a third slower. So these two see nothing else.
const arrayForNumbers = (): number[] => [];

function addNumbers(target: number[], numbers: readonly number[]): void {
  for (let i = 0; i < numbers.length; i++) target[i] = numbers[i]!;
}

/**
 * Rebuilds a graph's values in two steps: each is first made empty, which needs only its prototype or superclass,
 * and then filled, by which time everything that it refers to can be made. So cycles need no special care.
 */
export class Restorer {
  private readonly nodes: readonly GraphNode[];
  private readonly made: Uint8Array;
  private readonly functions: FunctionRestorer;

  constructor(bytes: Uint8Array, options: RestoreOptions) {
    this.nodes = decodeGraph(bytes);
    this.made = new Uint8Array(this.nodes.length);
    this.functions = new FunctionRestorer(this, contentIdentities(bytes), options);
  }

  async loadModules(): Promise<void> {
    for (const node of this.nodes) if (node.kind === Kind.reference) await preload(referenceIn(node));
  }

  roots(): unknown[] {
    for (const node of this.nodes)
      if (node.kind === Kind.cell && !node.slots[1]) (this.get(node) as Box).v = this.get(node.slots[0]);
    for (const node of this.nodes) if (node.kind === Kind.function) this.functions.fill(node);
    this.functions.connectCells();
    for (const node of this.nodes) {
      if (node.kind === Kind.object) this.fillObject(node);
      else if (node.kind === Kind.members) this.fillMembers(node);
    }
    return this.all(this.nodes[0]);
  }

  get(slot: Slot): unknown {
    if (!(slot instanceof GraphNode)) return slot;
    if (!this.made[slot.id]) {
      slot.value = this.make(slot);
      this.made[slot.id] = 1;
    }
    return slot.value;
  }

  all(list: Slot): unknown[] {
    return (list as GraphNode).slots.map((slot) => this.get(slot));
  }

  /** Defines the properties of a layout, whose values start at `slots[from]`; returns where they end. */
  define(target: object, layout: Slot, slots: readonly Slot[], from: number): number {
    const entries = (layout as GraphNode).slots;
    let next = from;
    for (let i = 1; i < entries.length; i += 2) {
      const key = this.get(entries[i]) as string | symbol;
      const flags = entries[i + 1] as number;
      const value = this.get(slots[next++]);
      if (flags === Flag.ordinary && !(key in target)) {
        (target as Record<string | symbol, unknown>)[key] = value;
        continue;
      }
      const descriptor: PropertyDescriptor = {
        enumerable: (flags & Flag.enumerable) !== 0,
        configurable: (flags & Flag.configurable) !== 0,
      };
      if (flags & Flag.getter) {
        Object.assign(descriptor, { get: value, set: this.get(slots[next++]) });
        i += 2;
      } else Object.assign(descriptor, { value, writable: (flags & Flag.writable) !== 0 });
      Reflect.defineProperty(target, key, descriptor);
    }
    return next;
  }

  private make(node: GraphNode): unknown {
    const [first, second] = node.slots;
    switch (node.kind) {
      case Kind.object:
        return this.makeObject(node);
      case Kind.function:
        return this.functions.make(node);
      case Kind.alias:
        return this.get(first);
      case Kind.reference:
        return resolveReference(referenceIn(node));
      case Kind.symbol:
        return second ? symbolWithIdentity(second as string, first as string) : Symbol.for(first as string);
      case Kind.members:
        return {};
      case Kind.prototype:
        return (this.get(first) as Callable).prototype;
      case Kind.method: {
        const [owner, key, part] = this.all(node) as [object, string, 'value'];
        return Object.getOwnPropertyDescriptor(owner, key)?.[part];
      }
      case Kind.bound: {
        const [target, receiver, ...args] = this.all(node);
        return Function.prototype.bind.call(target as Callable, receiver, ...args);
      }
      case Kind.constructed: {
        for (const part of node.slots)
          if (part instanceof GraphNode && part.kind === Kind.object) this.fillObject(part);
        const [type, ...args] = this.all(node);
        return Reflect.construct(type as Callable, args);
      }
      case Kind.view:
        return viewOf(...(this.all(node) as Parameters<typeof viewOf>));
      case Kind.cell:
        return second ? globalBox(second as string) : newBox();
      case Kind.loader:
        return first === 'import' ? importFrom(second as string) : requireFrom(second as string);
      default:
        return this.all(node);
    }
  }

  private makeObject(node: GraphNode): object {
    const base = node.slots[0] as Base;
    const seed = node.slots[1];
    const prototype = this.get(node.slots[2]) as object | null | undefined;
    if (prototype) return makerFor(prototype).create(base, seed, () => this.knownFields(node));
    const made = isArrayOfNumbers(node) ? arrayForNumbers() : fromSeed(base, seed);
    return prototype === null ? (Object.setPrototypeOf(made, null) as object) : made;
  }

  /** An instance's fields by name, as far as they exist before the instance does. */
  private knownFields({ slots }: GraphNode): Map<string, unknown> {
    const keys = (slots[3] as GraphNode).slots.filter((_, i) => i % 2 === 1);
    const [names = [], values = []] =
      (slots[4] as GraphNode | undefined)?.slots.map((list) => (list as GraphNode).slots) ?? [];
    const all = [...slots.slice(FIRST_PROPERTY, FIRST_PROPERTY + keys.length), ...values];
    const known = all.map((slot) => (slot instanceof GraphNode ? slot.value : slot));
    return new Map([...keys, ...names].map((key, i) => [key as string, known[i]]));
  }

  private fillObject(node: GraphNode): void {
    const { slots } = node;
    const target = this.get(node) as object;
    const base = slots[0] as Base;
    const layout = slots[3] as GraphNode;
    const items = slots.slice(firstItemOf(node)).map((slot) => this.get(slot));
    if (isArrayOfNumbers(node)) addNumbers(target as number[], items as number[]);
    else if (items.length > 0) addItems(base, target, items);
    this.define(target, layout, slots, FIRST_PROPERTY);
    if (slots[4]) {
      const [names, values] = this.all(slots[4]) as [string[], unknown[]];
      makerFor(this.get(slots[2]) as object).writePrivate(target, names, values);
    }
    if (!layout.slots[0]) Object.preventExtensions(target);
  }

  private fillMembers(node: GraphNode): void {
    const target = this.get(node) as Record<string, unknown>;
    for (let i = 0; i < node.slots.length; i += 2) target[node.slots[i] as string] = this.get(node.slots[i + 1]);
  }
}
