// A plain, slow transcription of section 18 of SPARQL 1.1. It tells the generator which queries have
// one right answer, and it settles the cases that Oxigraph gets wrong.
import { mentioned, projected } from '../syntax.js';
import { isBlank, isIri, isVariable } from '../terms.js';
import { holds, keyOf, order, strictOrder, valueOf } from './expressions.js';
import { pairsOf } from './paths.js';
import { bounded, Undecided } from './undecided.js';

/** The answer over the merge of `sources`: a boolean, rows, or triples as `{s, p, o}`. */
export function specifiedAnswer(query, sources) {
  const graphs = merge(sources.filter(({ service }) => !service));
  const listed = (named) => query.dataset.filter((from) => from.named === named);
  const triplesOf = ({ name }) => graphs.get(name) ?? [];
  const context = {
    active: graphs.get(undefined) ?? [],
    named: new Map([...graphs].filter(([name]) => name)),
    service: merge(sources.filter(({ service }) => service)).get(undefined) ?? [],
    /** What EXISTS has substituted. */
    fixed: {},
  };
  if (query.dataset.length > 0) {
    if (query.dataset.some(({ name }) => !graphs.has(name))) {
      throw new Undecided('FROM names a graph that does not exist');
    }
    context.active = distinct(listed(false).flatMap(triplesOf), String);
    context.named = new Map(listed(true).map((from) => [from.name, triplesOf(from)]));
  }
  if (query.type === 'select') return select(query, context);
  const rows = group(query.where, context);
  return query.type === 'ask' ? rows.length > 0 : construct(query.template, rows);
}

/** Compares two rows by ORDER BY's keys. */
export const byKeys =
  (keys, compare = order) =>
  (a, b) => {
    for (const { variable, descending } of keys) {
      const result = compare(a[variable], b[variable]);
      if (result !== 0) return descending ? -result : result;
    }
    return 0;
  };

function merge(sources) {
  const graphs = new Map();
  sources.forEach(({ quads }, place) => {
    for (const quad of quads) {
      const triple = quad.slice(0, 3).map((term) => (isBlank(term) ? `${term}s${place}` : term));
      if (!graphs.has(quad[3])) graphs.set(quad[3], []);
      graphs.get(quad[3]).push(triple);
    }
  });
  return new Map([...graphs].map(([name, triples]) => [name, distinct(triples, String)]));
}

const distinct = (items, key) => [...new Map(items.map((item) => [key(item), item])).values()];

const construct = (template, rows) =>
  distinct(
    rows.flatMap((row) =>
      template
        .map(({ subject, predicate, object }) => ({
          s: valueOf(subject, { row }),
          p: predicate,
          o: valueOf(object, { row }),
        }))
        .filter(({ s, o }) => s && o && (isIri(s) || isBlank(s))),
    ),
    keyOf,
  );

function select(query, context) {
  const rows = group(query.where, context);
  const aggregates =
    query.groupBy.length > 0 || /"aggregate"/.test(JSON.stringify(query.projection));
  const scopes = aggregates ? groups(query, rows, context) : rows.map((r) => scopeOf(r, context));
  const variables = projected(query);
  const result = scopes.map((scope) => {
    const row = query.projection
      .filter(({ type }) => type === 'as')
      .reduce((sofar, item) => extend(item, { ...scope, row: sofar }, sofar), scope.row);
    return restrict(row, variables);
  });
  return slice(query, query.distinct ? distinct(result, keyOf) : result);
}

function groups({ groupBy, having }, rows, context) {
  const found = new Map(groupBy.length === 0 ? [['', { ...scopeOf({}, context), group: [] }]] : []);
  for (const row of rows) {
    const key = restrict(row, groupBy);
    if (!found.has(keyOf(key))) found.set(keyOf(key), { ...scopeOf(key, context), group: [] });
    found.get(keyOf(key)).group.push(row);
  }
  return [...found.values()].filter((scope) => having.every((test) => holds(test, scope)));
}

/** Sort keys are always projected, so sorting may come last. */
function slice({ orderBy, offset = 0, limit = Infinity }, rows) {
  if (limit === 0 || offset >= rows.length) return [];
  if (offset === 0 && limit >= rows.length) return rows;
  const compare = byKeys(orderBy, strictOrder);
  const sorted = rows.toSorted(compare);
  if (
    sorted.some(
      (row, i) => i > 0 && !compare(row, sorted[i - 1]) && keyOf(row) !== keyOf(sorted[i - 1]),
    )
  ) {
    throw new Undecided('LIMIT or OFFSET chooses among rows that tie');
  }
  return sorted.slice(offset, offset + limit);
}

const restrict = (row, variables) =>
  Object.fromEntries(Object.entries(row).filter(([name]) => variables.includes(name)));

function extend({ expression, variable }, scope, row) {
  const value = valueOf(expression, scope);
  return value === undefined ? row : { ...row, [variable]: value };
}

const scopeOf = (row, context) => ({
  row: { ...context.fixed, ...row },
  exists: (where, fixed) => group(where, { ...context, fixed }).length > 0,
});

const isFilter = ({ type }) => type === 'filter';

const passing = (rows, elements, context) =>
  rows.filter((row) =>
    elements.filter(isFilter).every(({ expression }) => holds(expression, scopeOf(row, context))),
  );

const group = (elements, context) => passing(unfiltered(elements, context), elements, context);

const unfiltered = (elements, context) =>
  elements.reduce((rows, element) => bounded(add(rows, element, context)), [{}]);

function add(rows, element, context) {
  refuseSubstitution(element, context);
  switch (element.type) {
    case 'filter':
      return rows;
    case 'bind':
      return rows.map((row) => extend(element, scopeOf(row, context), row));
    case 'optional': {
      const right = unfiltered(element.where, context);
      return rows.flatMap((row) => {
        const matches = passing(join([row], right), element.where, context);
        return matches.length > 0 ? matches : [row];
      });
    }
    case 'minus': {
      const right = group(element.where, context);
      const overlap = (a, b) => Object.keys(a).some((name) => name in b);
      return rows.filter((a) => !right.some((b) => overlap(a, b) && compatible(a, b)));
    }
    default:
      return join(rows, operand(element, context));
  }
}

/** The errata of SPARQL 1.1 leave open what EXISTS does to a variable in these places. */
function refuseSubstitution(element, { fixed }) {
  const { type } = element;
  if (!['bind', 'values', 'minus', 'subquery', 'service'].includes(type)) return;
  const variables = type === 'bind' ? [element.variable] : mentioned(element);
  if (variables.some((name) => name in fixed)) throw new Undecided(`substitution into ${type}`);
}

function operand(element, context) {
  const { where } = element;
  switch (element.type) {
    case 'triple':
      return match(element, context);
    case 'group':
      return group(where, context);
    case 'union':
      return element.branches.flatMap((branch) => group(branch, context));
    case 'subquery':
      return select(element.query, { ...context, fixed: {} });
    case 'service':
      return group(where, { ...context, active: context.service });
    case 'values':
      return element.rows.map((row) =>
        Object.fromEntries(
          row.flatMap((term, i) => (term === 'UNDEF' ? [] : [[element.variables[i], term]])),
        ),
      );
    case 'graph':
      return [...context.named].flatMap(([name, active]) => {
        const naming = unify([context.fixed[element.name] ?? element.name], [[name]]);
        return naming.length > 0 ? join(naming, group(where, { ...context, active })) : [];
      });
  }
}

function match({ subject, predicate, object }, { active, fixed }) {
  const substitute = (term) => fixed[term] ?? term;
  const ends = [subject, object].map(substitute);
  if (typeof predicate === 'string')
    return unify([ends[0], substitute(predicate), ends[1]], active);
  const constants = ends.filter((term) => !isVariable(term));
  return unify(ends, pairsOf(predicate, active, constants));
}

function unify(pattern, tuples) {
  const rows = [];
  for (const tuple of tuples) {
    const row = {};
    const fits = (term, i) => (isVariable(term) ? (row[term] ??= tuple[i]) : term) === tuple[i];
    if (pattern.every(fits)) rows.push(row);
  }
  return rows;
}

function compatible(a, b) {
  for (const name in a) if (name in b && a[name] !== b[name]) return false;
  return true;
}

function join(left, right) {
  const rows = [];
  for (const a of left) {
    for (const b of right) if (compatible(a, b)) rows.push({ ...a, ...b });
    bounded(rows);
  }
  return rows;
}
