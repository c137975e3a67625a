import { DataFactory, termFromId, termToId } from 'n3';

const POSITIONS = ['subject', 'predicate', 'object', 'graph'];
const REMEMBERED_PATTERNS = 256;

/** A set of quads for paging through. Lexical forms stay as given. */
export class QuadIndex {
  #terms = [];
  #numbers = new Map();
  #columns = POSITIONS.map(() => []);
  #postings;
  #all;
  #matches = new Map();

  constructor(quads) {
    const seen = new Set();
    for (const quad of quads) {
      const numbers = POSITIONS.map((position) => this.#intern(termToId(quad[position])));
      const before = seen.size;
      if (seen.add(numbers.join()).size === before) continue;
      numbers.forEach((number, position) => this.#columns[position].push(number));
    }
    this.#all = Uint32Array.from({ length: seen.size }, (_, row) => row);
    this.#postings = this.#columns.map((column) => rowsByTerm(column, this.#terms.length));
  }

  /** The quads that match four terms, null being a wildcard. Only a slice of them is ever built. */
  match(...terms) {
    const rows = this.#rows(terms.map((term) => term && termToId(term)));
    const slice = (from, to) => Array.from(rows.subarray(from, to), (row) => this.#quad(row));
    return { length: rows.length, slice };
  }

  #rows(pattern) {
    const bound = pattern.flatMap((term, position) =>
      term === null ? [] : [{ position, number: this.#numbers.get(term) }],
    );
    if (bound.some(({ number }) => number === undefined)) return new Uint32Array();
    const [shortest = { rows: this.#all }, ...others] = bound
      .map((term) => ({ ...term, rows: this.#postings[term.position](term.number) }))
      .filter(({ rows }) => rows.length < this.#all.length)
      .sort((a, b) => a.rows.length - b.rows.length);
    if (others.length === 0) return shortest.rows;
    const filter = () =>
      shortest.rows.filter((row) =>
        others.every((o) => this.#columns[o.position][row] === o.number),
      );
    return shortest.rows.length < 1000 ? filter() : this.#remember(JSON.stringify(pattern), filter);
  }

  #quad(row) {
    return DataFactory.quad(...this.#columns.map((column) => termFromId(this.#terms[column[row]])));
  }

  #intern(term) {
    let number = this.#numbers.get(term);
    if (number === undefined) this.#numbers.set(term, (number = this.#terms.push(term) - 1));
    return number;
  }

  /** Later pages of a large fragment do not filter again. */
  #remember(key, compute) {
    if (!this.#matches.has(key)) {
      if (this.#matches.size === REMEMBERED_PATTERNS) this.#matches.clear();
      this.#matches.set(key, compute());
    }
    return this.#matches.get(key);
  }
}

/** A counting sort of a column's rows, as a function from a term to the rows that hold it. */
function rowsByTerm(column, termCount) {
  const starts = new Uint32Array(termCount + 1);
  for (const number of column) starts[number + 1]++;
  for (let number = 0; number < termCount; number++) starts[number + 1] += starts[number];
  const free = starts.slice();
  const rows = new Uint32Array(column.length);
  column.forEach((number, row) => (rows[free[number]++] = row));
  return (number) => rows.subarray(starts[number], starts[number + 1]);
}
