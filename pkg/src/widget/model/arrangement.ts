import type { Row } from './answer.js';
import { shorten, type Prefixes } from './prefixes.js';
import { compareKeys, sortKey, type SortKey } from './term-order.js';

export interface Sort {
  column: number;
  descending: boolean;
}

interface Entry {
  row: Row;
  key: SortKey;
}

const ROWS_PER_STEP = 2000;

/**
 * The rows that pass a filter, in order. It takes rows in a step at a time, so that neither
 * sorting a large answer nor adding to a sorted one holds up the page.
 */
export class Arrangement {
  readonly #rows: readonly Row[];
  readonly #prefixes: Prefixes;
  readonly #filter: string;
  readonly #sort?: Sort;
  /** Absent when the rows are shown as they came. */
  #entries?: Entry[];
  #taken = 0;

  constructor(rows: readonly Row[], prefixes: Prefixes, filter: string, sort?: Sort) {
    this.#rows = rows;
    this.#prefixes = prefixes;
    this.#filter = filter.trim().toLowerCase();
    this.#sort = sort;
    if (sort || this.#filter) this.#entries = [];
  }

  get length(): number {
    return (this.#entries ?? this.#rows).length;
  }

  /** Whether some rows have yet to be taken in. */
  get behind(): boolean {
    return this.#entries !== undefined && this.#taken < this.#rows.length;
  }

  at(position: number): Row | undefined {
    return this.#entries ? this.#entries[position]?.row : this.#rows[position];
  }

  step(): void {
    if (!this.#entries) return;
    const rows = this.#rows.slice(this.#taken, this.#taken + ROWS_PER_STEP);
    this.#taken += rows.length;
    const sort = this.#sort;
    const added = rows
      .filter((row) => this.#passes(row))
      .map((row) => ({ row, key: sortKey(sort && row[sort.column]) }));
    if (!sort) {
      this.#entries.push(...added);
      return;
    }
    const sign = sort.descending ? -1 : 1;
    const compare = (a: Entry, b: Entry): number => sign * compareKeys(a.key, b.key);
    mergeInto(this.#entries, added.sort(compare), compare);
  }

  #passes(row: Row): boolean {
    const holds = (text: string): boolean => text.toLowerCase().includes(this.#filter);
    return (
      !this.#filter ||
      row.some(
        (term) =>
          term &&
          (holds(term.value) ||
            (term.type === 'uri' && holds(shorten(term.value, this.#prefixes)))),
      )
    );
  }
}

/** A stable merge from the back. Comparisons are dear, so places are found by bisection. */
function mergeInto<T>(sorted: T[], added: T[], compare: (a: T, b: T) => number): void {
  let end = sorted.length;
  sorted.push(...added);
  for (let index = added.length - 1; index >= 0; index--) {
    let low = 0;
    let high = end;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compare(sorted[middle], added[index]) <= 0) low = middle + 1;
      else high = middle;
    }
    for (; end > low; end--) sorted[end + index] = sorted[end - 1];
    sorted[low + index] = added[index];
  }
}
