// Expressions and aggregates, by sections 17 and 18.5.1 of SPARQL 1.1. An error is `undefined`.
import { createOracle } from '../../support/oracle.js';
import { write } from '../syntax.js';
import { abbreviate, isBlank, isInteger, isIri, isVariable, PROLOGUE } from '../terms.js';
import { Undecided } from './undecided.js';

/** `scope` has the `row`, the rows of its `group` if any, and `exists(pattern, row)`. */
export function valueOf(expression, scope) {
  if (typeof expression === 'string') {
    return isVariable(expression) ? scope.row[expression] : expression;
  }
  if (expression.type === 'aggregate') return aggregate(expression, scope);
  if (expression.type === 'exists') {
    return String(scope.exists(expression.where, scope.row) !== expression.negated);
  }
  const { name } = expression;
  const args = expression.args.map((argument) => valueOf(argument, scope));
  const equalities = () => args.slice(1).map((member) => apply('=', args[0], member));
  switch (name) {
    case 'BOUND':
      return String(args[0] !== undefined);
    case 'COALESCE':
      return args.find((value) => value !== undefined);
    case 'IF':
      return { true: args[1], false: args[2] }[truthOf(args[0])];
    case '&&':
      return apply('!', disjunction(args.map((value) => apply('!', value))));
    case '||':
      return disjunction(args);
    case 'IN':
      return disjunction(equalities());
    case 'NOT IN':
      return apply('!', disjunction(equalities()));
    default:
      return apply(name, ...args);
  }
}

export const holds = (expression, scope) => truthOf(valueOf(expression, scope)) === 'true';

const truthOf = (value) => apply('IF', value, 'true', 'false');

function disjunction(values) {
  const truths = values.map(truthOf);
  if (truths.includes('true')) return 'true';
  return truths.includes(undefined) ? undefined : 'false';
}

const calculator = createOracle([]);
const calculated = new Map();

/** Functions of terms are left to Oxigraph. The W3C tests check those; here the algebra counts. */
function apply(name, ...args) {
  if (args.includes(undefined)) return undefined;
  const blanks = [...new Set(args.filter(isBlank))];
  const named = args.map((term) => (isBlank(term) ? `?b${blanks.indexOf(term)}` : term));
  const text = write({ type: 'call', name, args: named });
  if (!calculated.has(text)) {
    const binds = blanks.map((_, i) => `BIND (BNODE() AS ?b${i})`).join(' ');
    const [{ value }] = calculator.query(`${PROLOGUE} SELECT (${text} AS ?value) { ${binds} }`);
    calculated.set(text, value && abbreviate(value));
  }
  return calculated.get(text);
}

function aggregate({ name, distinct, argument }, scope) {
  const all = scope.group.map((row) =>
    argument === '*' ? keyOf(row) : valueOf(argument, { ...scope, row }),
  );
  const values = distinct ? [...new Set(all)] : all;
  const sum = () => values.reduce((total, value) => apply('+', total, value), '0');
  if (name === 'COUNT') return String(values.filter((value) => value !== undefined).length);
  // Engines differ on whether an unbound value is skipped or spoils the aggregate.
  if (values.includes(undefined)) throw new Undecided(`${name} over an unbound value`);
  switch (name) {
    case 'SUM':
      return sum();
    case 'AVG':
      return values.length === 0 ? '0' : apply('/', sum(), String(values.length));
    case 'MIN':
      return values.toSorted(strictOrder)[0];
    case 'MAX':
      return values.toSorted(strictOrder).at(-1);
    case 'GROUP_CONCAT':
      // Engines differ on whether other terms are cast to strings.
      if (!values.every((value) => /^".*"$/.test(value))) throw new Undecided('not all strings');
      return JSON.stringify(values.map((value) => JSON.parse(value)).join(' '));
  }
}

export const keyOf = (row) => Object.entries(row).sort().join(' ');

/** The order of section 15.1, or NaN for two terms that it leaves unordered. */
export function order(a, b) {
  if (a === b) return 0;
  const rank = (term) => (term === undefined ? 0 : isBlank(term) ? 1 : isIri(term) ? 2 : 3);
  if (rank(a) !== rank(b)) return rank(a) - rank(b);
  if (isIri(a)) return a < b ? -1 : 1;
  if (isInteger(a) && isInteger(b)) return a - b;
  if (isBlank(a) || [a, b].some((term) => /"@[\w-]+$/.test(term))) return NaN;
  return apply('<', a, b) === 'true' ? -1 : apply('<', b, a) === 'true' ? 1 : NaN;
}

export function strictOrder(a, b) {
  const result = order(a, b);
  if (Number.isNaN(result)) throw new Undecided('the order of two terms decides the answer');
  return result;
}
