// Generated queries are trees of plain objects with a `type`. A group is an array of them.
import { isVariable, PROLOGUE } from './terms.js';

const INFIX = new Set(['=', '!=', '<', '<=', '>', '>=', '+', '-', '*', '/', '&&', '||']);

export const writeQuery = (query) => PROLOGUE + write(query);

/** Also writes a part of a query. */
export function write(node) {
  if (typeof node === 'string') return node;
  return Array.isArray(node) ? `{ ${all(node)} }` : WRITERS[node.type](node);
}

const all = (nodes, separator = ' ') => nodes.map(write).join(separator);
const words = (...parts) => parts.filter(Boolean).join(' ');

const WRITERS = {
  select: (query) =>
    words(
      'SELECT',
      query.distinct && 'DISTINCT',
      all(query.projection) || '*',
      body(query),
      query.groupBy.length > 0 && `GROUP BY ${all(query.groupBy)}`,
      ...query.having.map((condition) => `HAVING (${write(condition)})`),
      query.orderBy.length > 0 && `ORDER BY ${all(query.orderBy)}`,
      query.limit !== undefined && `LIMIT ${query.limit}`,
      query.offset !== undefined && `OFFSET ${query.offset}`,
    ),
  ask: (query) => `ASK ${body(query)}`,
  construct: (query) => `CONSTRUCT ${write(query.template)} ${body(query)}`,
  from: ({ named, name }) => words('FROM', named && 'NAMED', name),
  as: ({ expression, variable }) => `(${write(expression)} AS ${variable})`,
  key: ({ descending, variable }) => (descending ? `DESC(${variable})` : variable),

  triple: ({ subject, predicate, object }) => `${subject} ${write(predicate)} ${object} .`,
  group: ({ where }) => write(where),
  optional: ({ where }) => `OPTIONAL ${write(where)}`,
  minus: ({ where }) => `MINUS ${write(where)}`,
  union: ({ branches }) => all(branches, ' UNION '),
  graph: ({ name, where }) => `GRAPH ${name} ${write(where)}`,
  service: ({ name, where }) => `SERVICE ${name} ${write(where)}`,
  subquery: ({ query }) => `{ ${write(query)} }`,
  filter: ({ expression }) => `FILTER (${write(expression)})`,
  bind: ({ expression, variable }) => `BIND (${write(expression)} AS ${variable})`,
  values: ({ variables, rows }) =>
    `VALUES (${all(variables)}) { ${rows.map((row) => `(${row})`.replaceAll(',', ' ')).join(' ')} }`,

  inverse: ({ path }) => `^(${write(path)})`,
  repeat: ({ path, modifier }) => `(${write(path)})${modifier}`,
  sequence: ({ paths }) => `(${all(paths, '/')})`,
  alternative: ({ paths }) => `(${all(paths, '|')})`,
  negated: ({ links }) => `!(${all(links, '|')})`,

  call({ name, args }) {
    if (INFIX.has(name)) return `(${all(args, ` ${name} `)})`;
    if (name.endsWith('IN')) return `(${write(args[0])} ${name} (${all(args.slice(1), ', ')}))`;
    return `${name}(${all(args, ', ')})`;
  },
  exists: ({ negated, where }) => words(negated && 'NOT', 'EXISTS', write(where)),
  aggregate: ({ name, distinct, argument }) =>
    `${name}(${words(distinct && 'DISTINCT', write(argument))})`,
};

const body = ({ dataset, where }) => words(all(dataset), 'WHERE', write(where));

/** The variables in scope, by section 18.2.1 of SPARQL 1.1. */
export const inScope = (group) => [...new Set(group.flatMap(scopeOf))];

export const projected = ({ projection, where }) =>
  projection.length > 0 ? projection.map((item) => item.variable ?? item) : inScope(where);

function scopeOf(element) {
  switch (element.type) {
    case 'triple':
      return [element.subject, element.predicate, element.object].filter(isVariable);
    case 'filter':
    case 'minus':
      return [];
    case 'bind':
      return [element.variable];
    case 'values':
      return element.variables;
    case 'union':
      return element.branches.flatMap(inScope);
    case 'subquery':
      return projected(element.query);
    case 'graph':
      return [element.name].filter(isVariable).concat(inScope(element.where));
    default:
      return inScope(element.where);
  }
}

/** Every variable written in a part of a query, in scope or not. */
export const mentioned = (node) => [...new Set(write(node).match(/\?\w+/g))];
