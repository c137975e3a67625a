import type { Term } from '../types.js';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/**
 * Where a formula could begin. A spreadsheet that splits at semicolons or tabs also starts a cell
 * after one of those, or after a line break, inside a value. Some read the full-width signs too.
 */
const FORMULA = /(^|[;\t\r\n])((?:[^\S\t\r\n]|")*[=+\-@＝＋－＠])/g;

/** The term, with an apostrophe before anything that a spreadsheet would evaluate. */
export function withoutFormulas(term: Term): Term {
  if (NUMBER.test(term.value)) return term;
  const value = term.value.replace(FORMULA, "$1'$2");
  return value === term.value ? term : { type: 'literal', value, 'xml:lang': term['xml:lang'] };
}
