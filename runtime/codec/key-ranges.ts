import { comparatorOf, type Comparator, type KeyOrdering } from './key-order.js';

/** As many characters as a double holds exactly, at a byte each. */
const PREFIX_LENGTH = 6;

/** A number that is less than another string's only if the string is. */
function prefixOf(key: string): number {
  let prefix = 0;
  let isClipped = false;
  for (let i = 0; i < PREFIX_LENGTH; i++) {
    const unit: number = i < key.length && !isClipped ? key.charCodeAt(i) : 0;
    isClipped ||= unit >= 0xff;
    prefix = 256 * prefix + Math.min(unit, 0xff);
  }
  return prefix;
}

/** The ranges of keys between sorted bounds. */
export class KeyRanges {
  private readonly compare: Comparator<unknown>;
  private readonly sign: number;
  /** For strings in their natural order, where comparing numbers settles most steps. */
  private readonly prefixes: Float64Array | undefined;

  constructor(
    private readonly bounds: readonly unknown[],
    ordering: KeyOrdering,
  ) {
    this.compare = comparatorOf(ordering);
    this.sign = ordering.ascending ? 1 : -1;
    const hasPrefixes = !ordering.comparator && bounds.every((bound) => typeof bound === 'string');
    this.prefixes = hasPrefixes ? Float64Array.from(bounds, (bound) => this.sign * prefixOf(bound)) : undefined;
  }

  /** The position of the first bound that the key does not come after; past the last bound, their number. */
  of(key: unknown): number {
    const { bounds, compare } = this;
    const prefixes = typeof key === 'string' ? this.prefixes : undefined;
    const prefix = prefixes ? this.sign * prefixOf(key as string) : 0;
    let low = 0;
    for (let high = bounds.length; low < high;) {
      const middle = (low + high) >>> 1;
      let order = prefixes ? prefix - prefixes[middle]! : 0;
      if (order === 0) order = compare(key, bounds[middle]);
      if (order > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
