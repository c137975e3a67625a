// Evaluation is bottom-up. Bindings that a bind join passes into a group must stay unseen there.
import { test } from 'node:test';
import { BindingsFactory, DataFactory } from '../../pkg/dist/index.js';
import { federate, onEachInterface, padding } from './federation.js';

const DATA = [':a :limit 1 . :b :limit 5 .', `:a :value 3 . :b :value 3, 4 . ${padding(':value')}`];
const ALL = '(?s ?v) { (:a 3) (:b 3) (:b 4) }';
const BARE = '?s { :a :b }';

const CASES = {
  'a filter in a group sees no outer variable': ['{ ?s :value ?v FILTER (?v > ?l) }', []],
  'BOUND in a group is false for an outer variable': ['{ ?s :value ?v FILTER (!BOUND(?l)) }', ALL],
  'a filter in a UNION branch sees no outer variable': [
    '{ ?s :value ?v FILTER (?v > ?l) } UNION { ?s :value ?v FILTER (!BOUND(?l)) }',
    ALL,
  ],
  'a filter after a UNION sees both sides': [
    '{ ?s :value ?v } UNION { ?s :other ?v } FILTER (?v > ?l)',
    '(?s ?v) { (:a 3) }',
  ],
  "an OPTIONAL's own filter sees the left row": [
    'OPTIONAL { ?s :value ?v FILTER (?v > ?l) }',
    '(?s ?v) { (:a 3) (:b UNDEF) }',
  ],
  'a filter in a group in an OPTIONAL does not see the left row': [
    'OPTIONAL { { ?s :value ?v FILTER (?v > ?l) } }',
    BARE,
  ],
  'an inner OPTIONAL binds its variable before the outer one is compared': [
    '{ ?s :value ?v OPTIONAL { ?s :value ?l } }',
    [],
  ],
  'a filter in MINUS sees no outer variable': ['MINUS { ?s :value ?v FILTER (?v > ?l) }', BARE],
  'a filter in NOT EXISTS sees the outer row': [
    'FILTER NOT EXISTS { ?s :value ?v FILTER (?v > ?l) }',
    '?s { :b }',
  ],
  'MINUS with no shared variable removes nothing': ['MINUS { ?x :value 3 }', BARE],
  'MINUS in a group shares no outer variable': [
    '{ :a :value ?v MINUS { ?s :value 4 } }',
    '(?s ?v) { (:a 3) (:b 3) }',
  ],
  'BIND in a group sees no outer variable': [
    '{ ?s :value 4 BIND (COALESCE(?l, 0) AS ?v) }',
    '(?s ?v) { (:b 0) }',
  ],
  'BIND in a group is joined with the outer value': ['{ ?s :value 3 BIND (5 AS ?l) }', '?s { :b }'],
  'a subquery hides the variables that it does not project': [
    '{ SELECT ?s { ?s :value ?l } }',
    '?s { :a :b :b }',
  ],
  'a filter in a subquery sees no outer variable': [
    '{ SELECT ?s ?v { ?s :value ?v FILTER (!BOUND(?l)) } }',
    ALL,
  ],
  "a subquery's LIMIT comes before the join": [
    '{ SELECT ?s ?v { ?s :value ?v } ORDER BY DESC(?v) LIMIT 1 }',
    '(?s ?v) { (:b 4) }',
  ],
  "a subquery's aggregate covers all its rows": [
    '{ SELECT (COUNT(?s) AS ?v) { ?s :value ?l } }',
    '(?s ?v) { (:a 63) (:b 63) }',
  ],
};

onEachInterface('scope', (type) => {
  for (const [name, [pattern, expected]] of Object.entries(CASES)) {
    test(name, async (t) => {
      await federate(t, type, DATA).answers(`SELECT ?s ?v { ?s :limit ?l ${pattern} }`, expected);
    });
  }

  test('initial bindings restrict patterns, and filters see them', async (t) => {
    const initialBindings = new BindingsFactory().fromRecord({
      s: new DataFactory().namedNode('http://example.org/b'),
    });
    const { answers } = federate(t, type, DATA);
    const options = { initialBindings };
    await answers('SELECT ?s ?v { ?s :value ?v }', '(?s ?v) { (:b 3) (:b 4) }', options);
    await answers('SELECT ?l { ?x :limit ?l FILTER (?x = ?s) }', '?l { 5 }', options);
    await answers('SELECT (COUNT(*) AS ?n) { ?s :value ?v }', '?n { 2 }', options);
    await answers('ASK { ?s :limit 1 }', false, options);
  });
});
