import type { Term } from '../types.js';
import { XSD } from './prefixes.js';

const NUMERIC = /^(decimal|double|float|int|long|short|byte|unsigned\w+|\w*[iI]nteger)$/;
const collator = new Intl.Collator(undefined, { numeric: true });

const RANK = { unbound: 0, bnode: 1, uri: 2, number: 3, instant: 4, literal: 5 };

/** A term prepared for many comparisons. */
export interface SortKey {
  rank: number;
  number: number;
  text: string;
}

/** As ORDER BY ranks the kinds of term, but with text in the reader's alphabetical order. */
export function sortKey(term: Term | undefined): SortKey {
  if (!term) return { rank: RANK.unbound, number: 0, text: '' };
  const text = term.value;
  const datatype = term.datatype?.startsWith(XSD) ? term.datatype.slice(XSD.length) : '';
  const number = NUMERIC.test(datatype) ? Number(text.replace('INF', 'Infinity')) : NaN;
  if (!Number.isNaN(number)) return { rank: RANK.number, number, text };
  const instant = datatype === 'dateTime' || datatype === 'date' ? Date.parse(text) : NaN;
  if (!Number.isNaN(instant)) return { rank: RANK.instant, number: instant, text };
  return { rank: RANK[term.type], number: 0, text };
}

export function compareKeys(a: SortKey, b: SortKey): number {
  return a.rank - b.rank || a.number - b.number || collator.compare(a.text, b.text);
}
