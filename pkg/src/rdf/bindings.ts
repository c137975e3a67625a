import type * as RDF from '@rdfjs/types';
import { Variable } from './terms.js';

type Key = RDF.Variable | string;
type Entry = [RDF.Variable, RDF.Term];

/** Where each variable stands. All rows of a result share one. */
export type Columns = ReadonlyMap<string, { variable: RDF.Variable; index: number }>;

export function columnsOf(names: Iterable<string>): Columns {
  return new Map([...names].map((name, index) => [name, { variable: new Variable(name), index }]));
}

const nameOf = (key: Key): string => (typeof key === 'string' ? key : key.value);

function fromEntries(entries: Iterable<[Key, RDF.Term]>): Bindings {
  const terms = new Map([...entries].map(([key, term]) => [nameOf(key), term]));
  return new Bindings(columnsOf(terms.keys()), [...terms.values()]);
}

/** One row of a result. It never changes; its methods give changed copies. */
export class Bindings implements RDF.Bindings {
  readonly type = 'bindings';
  readonly #columns: Columns;
  readonly #terms: readonly (RDF.Term | undefined)[];

  constructor(columns: Columns, terms: readonly (RDF.Term | undefined)[]) {
    this.#columns = columns;
    this.#terms = terms;
  }

  get size(): number {
    return this.#terms.filter(Boolean).length;
  }

  get(key: Key): RDF.Term | undefined {
    const column = this.#columns.get(nameOf(key));
    return column && this.#terms[column.index];
  }

  has(key: Key): boolean {
    return this.get(key) !== undefined;
  }

  [Symbol.iterator](): Iterator<Entry> {
    const entries: Entry[] = [];
    this.forEach((term, variable) => entries.push([variable, term]));
    return entries[Symbol.iterator]();
  }

  forEach(visit: (term: RDF.Term, variable: RDF.Variable) => unknown): void {
    for (const { variable, index } of this.#columns.values()) {
      const term = this.#terms[index];
      if (term) visit(term, variable);
    }
  }

  keys(): Iterable<RDF.Variable> {
    return [...this].map(([variable]) => variable);
  }

  values(): Iterable<RDF.Term> {
    return [...this].map(([, term]) => term);
  }

  equals(other: RDF.Bindings | null | undefined): boolean {
    return (
      other?.size === this.size && [...this].every(([key, term]) => term.equals(other.get(key)))
    );
  }

  set(key: Key, term: RDF.Term): RDF.Bindings {
    return fromEntries([...this, [key, term]]);
  }

  delete(key: Key): RDF.Bindings {
    return this.filter((_, variable) => variable.value !== nameOf(key));
  }

  filter(keep: (term: RDF.Term, variable: RDF.Variable) => boolean): RDF.Bindings {
    return fromEntries([...this].filter(([variable, term]) => keep(term, variable)));
  }

  map(change: (term: RDF.Term, variable: RDF.Variable) => RDF.Term): RDF.Bindings {
    return fromEntries([...this].map(([variable, term]) => [variable, change(term, variable)]));
  }

  merge(other: RDF.Bindings): RDF.Bindings | undefined {
    const agrees = [...other].every(([variable, term]) => this.get(variable)?.equals(term) ?? true);
    return agrees ? fromEntries([...this, ...other]) : undefined;
  }

  mergeWith(
    resolve: (own: RDF.Term, other: RDF.Term, variable: RDF.Variable) => RDF.Term,
    other: RDF.Bindings,
  ): RDF.Bindings {
    const resolved = [...other].map(([variable, term]): Entry => {
      const own = this.get(variable);
      return [variable, own && !own.equals(term) ? resolve(own, term, variable) : term];
    });
    return fromEntries([...this, ...resolved]);
  }

  toJSON(): Record<string, RDF.Term> {
    return Object.fromEntries([...this].map(([variable, term]) => [variable.value, term]));
  }

  toString(): string {
    const cells = [...this].map(([variable, term]) => [variable.value, show(term)]);
    return JSON.stringify(Object.fromEntries(cells), null, 2);
  }

  /** What `console.log` shows in Node. */
  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return this.toJSON();
  }
}

/** As Comunica shows a term. */
function show(term: RDF.Term): string {
  if (term.termType === 'BlankNode') return `_:${term.value}`;
  if (term.termType !== 'Literal') return term.value;
  if (term.language) return `"${term.value}"@${term.language}`;
  return term.datatype.value.endsWith('XMLSchema#string')
    ? `"${term.value}"`
    : `"${term.value}"^^${term.datatype.value}`;
}

/** Makes RDF/JS `Bindings`, as for `initialBindings`. */
export class BindingsFactory implements RDF.BindingsFactory {
  bindings(entries: [RDF.Variable, RDF.Term][] = []): RDF.Bindings {
    return fromEntries(entries);
  }

  fromBindings(bindings: RDF.Bindings): RDF.Bindings {
    return fromEntries(bindings);
  }

  fromRecord(record: Record<string, RDF.Term>): RDF.Bindings {
    return fromEntries(Object.entries(record));
  }
}
