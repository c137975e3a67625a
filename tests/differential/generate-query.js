import { GRAPHS, LINKS, NUMBERS, SERVICE, TEXTS } from './generate-federation.js';
import { inScope, projected } from './syntax.js';

// A variable's name says what it usually holds, so that most joins and filters match something.
const VARIABLES = {
  node: ['?a', '?b', '?c', '?d', '?e'],
  number: ['?n', '?m', '?k'],
  text: ['?t', '?u'],
  link: ['?p', '?q'],
  graph: ['?g', '?g', '?h'],
};
const KINDS = Object.keys(VARIABLES);
const RANGES = { ':num': 'number', ':text': 'text' };
const UNKNOWN_NODE = ':nowhere';

const kindOf = (variable) => KINDS.find((kind) => VARIABLES[kind].includes(variable));
const selectAll = (where) => ({
  type: 'select',
  projection: [],
  dataset: [],
  where,
  groupBy: [],
  having: [],
  orderBy: [],
});
const call = (name, ...args) => ({ type: 'call', name, args });

/**
 * Functions whose value SPARQL leaves open (SAMPLE, RAND, NOW, REDUCED, the order within
 * GROUP_CONCAT) are not generated.
 */
export const generateQuery = (random, federation) => new QueryGenerator(random, federation).query();

/** Throughout, `near` lists the variables that a new part should tend to share. */
class QueryGenerator {
  constructor(random, { nodes, feature }) {
    Object.assign(this, random);
    this.feature = feature;
    this.constants = { node: nodes, number: NUMBERS, text: TEXTS, link: LINKS, graph: GRAPHS };
  }

  query() {
    const depth = this.pick([0, 1, 1, 1, 2, 2, 2, 3, 3]);
    const dataset = this.feature === 'graphs' && this.chance(0.25) ? this.dataset() : [];
    const form = this.next();
    if (form < 0.1) return { ...this.forPushdown(), dataset };
    if (form < 0.9) return { ...this.select(depth, [], true), dataset };
    const where = this.group(depth, []);
    if (form < 0.94) return { type: 'ask', dataset, where };
    const term = () => this.pick([...inScope(where), ':n0']);
    const template = this.times(1, 2, () => this.triple(term(), this.pick(LINKS), term()));
    return { type: 'construct', dataset, template, where };
  }

  /** What an endpoint may be asked to do itself: a LIMIT or an aggregate over plain patterns. */
  forPushdown() {
    const where = this.basicPattern([]).slice(0, this.int(1, 2));
    if (this.chance(0.4))
      return { ...selectAll(this.filtered(0, where, [])), limit: this.int(1, 4) };
    const query = this.grouped(selectAll(where));
    const elements = [{ type: 'subquery', query }, ...this.basicPattern(projected(query))];
    return selectAll(this.shuffle(elements));
  }

  dataset() {
    const clauses = GRAPHS.flatMap((name) =>
      [true, false].map((named) => ({ type: 'from', name, named })),
    );
    return this.shuffle(clauses).slice(0, this.int(1, 4));
  }

  select(depth, near, outermost = false) {
    const where = this.group(depth, near);
    const scope = inScope(where);
    const query = { ...selectAll(where), distinct: this.chance(0.2) };
    if (this.chance(outermost ? 0.2 : 0.35)) {
      this.grouped(query);
    } else if (this.chance(outermost ? 0.45 : 0.8)) {
      query.projection = this.some(scope, this.int(1, 3));
      const binding = this.chance(0.15) && this.binding(0, scope);
      if (binding) query.projection.push(this.as(binding.expression, binding.variable));
    }

    const sliced = this.chance(0.2);
    const ordered = sliced ? !outermost || this.chance(0.4) : this.chance(0.1);
    if (ordered) {
      const keys = this.some(projected(query), sliced ? Infinity : this.int(1, 2));
      query.orderBy = keys.map((v) => ({ type: 'key', variable: v, descending: this.chance(0.4) }));
    }
    if (sliced && this.chance(0.9)) query.limit = this.pick([0, 1, 1, 2, 2, 3, 3, 5, 8, 20]);
    if (sliced && this.chance(0.3)) query.offset = this.int(1, 3);
    return query;
  }

  grouped(query) {
    const scope = inScope(query.where);
    query.groupBy = this.some(scope, this.pick([0, 1, 1, 1, 2]));
    const targets = this.some(without(VARIABLES.number, scope), this.int(1, 2));
    query.projection = [
      ...query.groupBy,
      ...(targets.length > 0 ? targets : ['?z']).map((v) => this.as(this.aggregate(scope), v)),
    ];
    if (this.chance(0.2)) query.having = [call('>', this.aggregate(scope), this.pick(['0', '1']))];
    return query;
  }

  aggregate(scope) {
    const name = this.pick(['COUNT', 'COUNT', 'COUNT', 'SUM', 'MIN', 'MAX', 'AVG', 'GROUP_CONCAT']);
    const over = (argument) => ({ type: 'aggregate', name, distinct: this.chance(0.3), argument });
    if (name === 'COUNT') return over(this.pick(['*', this.pick(['*', ...scope])]));
    if (name === 'GROUP_CONCAT') return call('STRLEN', over(call('STR', this.known(scope))));
    return over(this.pick([this.number(scope), this.known(scope, 'number'), this.known(scope)]));
  }

  group(depth, near) {
    const elements = depth === 0 || this.chance(0.8) ? this.basicPattern(near) : [];
    for (let more = depth === 0 ? 0 : this.pick([1, 1, 1, 2, 2, 3]); more > 0; more--) {
      elements.push(...this.elements(this.int(0, depth - 1), inScope(elements), near));
    }
    return this.filtered(depth, elements, near);
  }

  filtered(depth, elements, near) {
    if (this.chance(0.25)) {
      // Now and then a filter names a variable from outside its group, which it must not see.
      const scope = [...inScope(elements), ...(this.chance(0.3) ? near : [])];
      const filter = { type: 'filter', expression: this.condition(depth, scope) };
      elements.splice(this.int(0, elements.length), 0, filter);
    }
    return elements;
  }

  elements(depth, scope, outer) {
    const near = [...scope, ...scope, ...outer];
    const group = () => this.group(depth, this.chance(0.9) ? near : []);
    const special = this.chance(0.4) && this.feature;
    if (special === 'graphs') {
      const name = this.chance(0.6) ? this.pick(VARIABLES.graph) : this.pick([...GRAPHS, '?a']);
      return [{ type: 'graph', name, where: group() }];
    }
    if (special === 'service') {
      this.feature = undefined;
      const where = group();
      this.feature = special;
      return [{ type: 'service', name: SERVICE, where }];
    }
    return this.oneOf(
      [5, () => [{ type: 'optional', where: group() }]],
      [3, () => [{ type: 'union', branches: this.times(2, this.pick([2, 2, 3]), group) }]],
      [2, () => [{ type: 'minus', where: group() }]],
      [1, () => [{ type: 'group', where: group() }]],
      [3, () => [{ type: 'subquery', query: this.select(depth, near) }]],
      [3, () => [{ type: 'filter', expression: this.exists(depth, near) }]],
      [2, () => [{ type: 'filter', expression: this.condition(depth, scope) }]],
      [2, () => [this.binding(depth, scope) ?? this.values(near)]],
      [2, () => [this.values(near)]],
      [3, () => [this.triple(this.end(near), this.path(2), this.end(near, 0.3))]],
      [2, () => this.basicPattern(near)],
    );
  }

  /** A star, a chain, or patterns that join anyhow. */
  basicPattern(near) {
    const shape = this.pick(['star', 'star', 'chain', 'chain', 'free']);
    const triples = [];
    let subject = this.end(near);
    for (let more = this.pick([1, 1, 1, 1, 2, 2, 2, 3, 3, 4]); more > 0; more--) {
      const known = [...near, ...inScope(triples)];
      const predicate = this.oneOf(
        [shape === 'chain' && more > 1 ? 40 : 8, () => this.pick(LINKS)],
        [7, () => this.pick([':num', ':num', ':num', ':text', ':text', ':any'])],
        [1, () => this.pick(VARIABLES.link)],
        [0.1, () => this.pick([':unused', this.known(known)])],
      );
      const kind = RANGES[predicate] ?? (predicate === ':any' ? this.pick(KINDS) : 'node');
      const object = this.term(kind, known, 0.15);
      triples.push(this.triple(subject, predicate, object));
      if (shape === 'chain' && kind === 'node') subject = object;
      if (shape === 'free') subject = this.end(inScope(triples));
    }
    return this.chance(0.3) ? this.shuffle(triples) : triples;
  }

  path(depth) {
    if (depth === 0) return this.pick([...LINKS, ...LINKS, ':p', ':any']);
    const part = () => this.path(this.int(0, depth - 1));
    const links = () => this.some([':p', ':q', ':num', '^:p', '^:r'], this.int(1, 3));
    return this.oneOf(
      [6, () => ({ type: 'repeat', path: part(), modifier: this.pick(['*', '+', '+', '?']) })],
      [2, () => ({ type: 'sequence', paths: [part(), part()] })],
      [2, () => ({ type: 'alternative', paths: [part(), part()] })],
      [1, () => ({ type: 'inverse', path: part() })],
      [1, () => ({ type: 'negated', links: links() })],
    );
  }

  values(near) {
    const variables = [...new Set(this.times(1, 2, () => this.known(near)))];
    const cell = (variable) => (this.chance(0.15) ? 'UNDEF' : this.constant(kindOf(variable)));
    const rows = this.times(this.chance(0.05) ? 0 : 1, 5, () => variables.map(cell));
    return { type: 'values', variables, rows };
  }

  binding(depth, scope) {
    const [kind, expression] = this.oneOf(
      [3, () => ['number', this.number(scope)]],
      [2, () => ['text', this.text(scope)]],
      [2, () => ['node', this.known(scope, 'node')]],
      [1, () => ['node', this.constant('node')]],
      [1, () => ['node', call('COALESCE', this.known(scope), this.constant('node'))]],
      [1, () => ['number', call('IF', this.condition(depth, scope), '1', '2')]],
    );
    const variable = this.pick(without(VARIABLES[kind], scope));
    return variable && { type: 'bind', expression, variable };
  }

  exists(depth, near) {
    return { type: 'exists', negated: this.chance(0.5), where: this.group(depth, near) };
  }

  condition(depth, scope) {
    const part = () => this.condition(depth - 1, scope);
    const compare = (...args) => call(this.pick(['=', '!=', '<', '<=', '>', '>=']), ...args);
    const equate = (...args) => call(this.pick(['=', '!=', '!=', 'sameTerm']), ...args);
    const variable = this.known(scope);
    const peer = () => this.constant(kindOf(variable));
    const has = (kind) => scope.some((each) => kindOf(each) === kind);
    const search = () => this.pick(['CONTAINS', 'STRSTARTS', 'STRENDS', 'REGEX']);
    return this.oneOf(
      [has('number') ? 6 : 1, () => compare(this.number(scope), this.pick(NUMBERS))],
      [has('number') ? 2 : 0, () => compare(this.number(scope), this.number(scope))],
      [has('text') ? 3 : 1, () => call(search(), this.text(scope), this.pick(['"a"', '"1"']))],
      [has('text') ? 1 : 0, () => call('=', call('LANG', this.known(scope, 'text')), '"en"')],
      [1, () => compare(call('STR', variable), '"b"')],
      [3, () => equate(variable, peer())],
      [2, () => equate(variable, this.known(scope, kindOf(variable)))],
      [1, () => call(this.pick(['IN', 'NOT IN']), variable, ...this.times(1, 3, peer))],
      [2, () => call('BOUND', variable)],
      [1, () => call('!', call('BOUND', variable))],
      [1, () => call(this.pick(['isIRI', 'isBlank', 'isLiteral', 'isNumeric']), variable)],
      [depth >= 0 ? 4 : 0, () => call(this.pick(['&&', '||']), part(), part())],
      [depth >= 0 ? 1 : 0, () => call('!', part())],
      [depth > 0 ? 2 : 0, () => this.exists(depth - 1, scope)],
    );
  }

  number(scope) {
    const variable = this.known(scope, 'number');
    if (kindOf(variable) !== 'number' && this.chance(0.8)) {
      return call('STRLEN', call('STR', variable));
    }
    return this.oneOf(
      [6, () => variable],
      [2, () => call(this.pick(['+', '-', '*']), variable, this.pick(['1', '2']))],
      [1, () => call('COALESCE', variable, '0')],
    );
  }

  text(scope) {
    const variable = this.known(scope, 'text');
    return this.oneOf(
      [kindOf(variable) === 'text' ? 3 : 0.2, () => variable],
      [2, () => call('STR', variable)],
      [0.5, () => call('LCASE', variable)],
      [0.5, () => call('CONCAT', call('STR', variable), '"b"')],
    );
  }

  /** A subject or the end of a path. It is a literal's variable now and then. */
  end(near, sharing = 0.9) {
    if (this.chance(0.03)) return this.known(near);
    return this.term('node', near, sharing);
  }

  term(kind, near, sharing) {
    if (this.chance(0.12)) return this.constant(kind);
    const shared = near.filter((variable) => kindOf(variable) === kind);
    if (shared.length > 0 && this.chance(sharing)) return this.pick(shared);
    return this.pick(without(VARIABLES[kind], near)) ?? this.pick(VARIABLES[kind]);
  }

  /** One of `variables`, of the kind if there is one. */
  known(variables, kind) {
    const fitting = variables.filter((variable) => kindOf(variable) === kind);
    return this.pick(fitting) ?? this.pick(variables) ?? '?a';
  }

  constant(kind = 'number') {
    return kind === 'node' && this.chance(0.08) ? UNKNOWN_NODE : this.pick(this.constants[kind]);
  }

  triple = (subject, predicate, object) => ({ type: 'triple', subject, predicate, object });
  as = (expression, variable) => ({ type: 'as', expression, variable });
  some = (items, count) => this.shuffle(items).slice(0, count);
  times = (min, max, make) => Array.from({ length: this.int(min, max) }, make);

  /** Makes one of several `[weight, make]` choices. */
  oneOf(...choices) {
    let point = this.next() * choices.reduce((sum, [weight]) => sum + weight, 0);
    return choices.find(([weight]) => (point -= weight) < 0)[1]();
  }
}

const without = (items, others) => items.filter((item) => !others.includes(item));
