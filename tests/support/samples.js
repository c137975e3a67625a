// Federations that many tests share, as arguments for `serve` and `simulate`.
import { triples } from './federation.js';

export const NAMES = 'SELECT * { ?person :name ?name }';
export const JOIN = 'SELECT * { ?person :name ?name ; :livesIn ?city . ?city :country ?country }';

export const names = (count, from = 0) =>
  triples(count, (i) => `:person${from + i} :name "Name ${from + i}"`);

/** One source for each pattern of JOIN, which has 60 rows. `overrides` are options by type. */
export const threeInterfaces = (overrides = {}) =>
  [
    { type: 'sparql', data: names(60) },
    { type: 'tpf', pageSize: 10, data: triples(60, (i) => `:person${i} :livesIn :city${i % 25}`) },
    {
      type: 'brtpf',
      pageSize: 10,
      data: triples(25, (i) => `:city${i} :country :country${i % 4}`),
    },
  ].map((spec) => ({ ...spec, ...overrides[spec.type] }));

/** A second source, so that an endpoint is not simply handed the query. It has one row of NAMES. */
export const BYSTANDER = { type: 'tpf', data: ':bystander :name "Bystander" .' };

export const CHOSEN = 'SELECT * { ?s a :Chosen ; :value ?value }';

/** The outer side of CHOSEN. Only a bind request can mention `/item`. */
export const chosen = (count) => ({
  type: 'sparql',
  data: triples(count, (i) => `:item${i} a :Chosen`),
});

export const values = (count, tag = '') => triples(count, (i) => `:item${i} :value "${tag}${i}"`);

/** Heling and Acosta's example 4.10: c1 holds tp1 to tp3, and c2 holds tp3 and tp4. */
export const EXAMPLE_QUERY = 'SELECT * { ?a :p1 ?b . ?b :p2 ?c . ?c :p3 ?d . ?d :p4 ?e }';

export const exampleFederation = (firstType = 'sparql') => [
  {
    type: firstType,
    data:
      triples(4, (i) => `:a${i} :p1 :b${i} . :b${i} :p2 :c${i}`) + ':c0 :p3 :d0 . :c1 :p3 :d1 .',
  },
  { type: 'sparql', data: triples(4, (i) => `:d${i} :p4 :e${i}`) + ':c2 :p3 :d2 . :c3 :p3 :d3 .' },
];
