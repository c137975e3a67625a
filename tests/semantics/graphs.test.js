import { test } from 'node:test';
import { assertAnswer, contextOf, federate, onEachInterface, serve } from './federation.js';

const DATA = [
  ':a :n 0 . :g1 { :a :n 1 ; :p :b } :g2 { :a :n 2, 1 }',
  ':g1 { :a :n 1 . :b :p :c } :g3 { :a :n 3 . :c :p :d }',
];

const CASES = {
  'the default graph holds no named one': ['SELECT ?n { :a :n ?n }', '?n { 0 }'],
  'graphs merge by name': [
    'SELECT * { GRAPH ?g { :a :n ?n } }',
    '(?g ?n) { (:g1 1) (:g2 1) (:g2 2) (:g3 3) }',
  ],
  'a join stays in one graph, across sources': [
    'SELECT * { GRAPH ?g { ?x :p/:p ?y } }',
    '(?g ?x ?y) { (:g1 :a :c) }',
  ],
  'a path stays in one graph': ['SELECT ?y { GRAPH ?g { :a :p+ ?y } }', '?y { :b :c }'],
  'an empty pattern lists the graphs': ['SELECT * { GRAPH ?g {} }', '?g { :g1 :g2 :g3 }'],
  'an unknown graph matches nothing': ['ASK { GRAPH :nowhere {} }', false],
  'a subquery runs once in each graph': [
    'SELECT * { GRAPH ?g { SELECT (COUNT(*) AS ?c) { ?s :p ?o } } }',
    '(?g ?c) { (:g1 2) (:g2 0) (:g3 1) }',
  ],
  'FROM merges its graphs as sets': ['SELECT ?n FROM :g1 FROM :g2 { :a :n ?n }', '?n { 1 2 }'],
  'FROM joins across its graphs': ['SELECT ?y FROM :g1 FROM :g3 { :a :p+ ?y }', '?y { :b :c :d }'],
  'FROM alone leaves no named graph': ['SELECT * FROM :g1 { GRAPH ?g { ?s ?p ?o } }', []],
  'FROM NAMED alone leaves the default graph empty': ['ASK FROM NAMED :g1 { ?s ?p ?o }', false],
  'FROM NAMED limits GRAPH': [
    'SELECT * FROM NAMED :g3 { { GRAPH ?g { :a :n ?n } } UNION { GRAPH :g1 { :a :n ?n } } }',
    '(?g ?n) { (:g3 3) }',
  ],
  'FROM fetches nothing': ['SELECT * FROM :nowhere { ?s ?p ?o }', []],
};

onEachInterface('named graphs', (type) => {
  for (const [name, [query, expected]] of Object.entries(CASES)) {
    test(name, (t) => federate(t, type, DATA, { style: 'server.js' }).answers(query, expected));
  }
});

test('a fragment server with no graph parameter adds to the default graph only', async (t) => {
  const servers = [serve(t, 'sparql', DATA[0]), serve(t, 'tpf', ':a :n 9 .', { style: 'java' })];
  const context = contextOf(servers);
  await assertAnswer(context, 'SELECT ?n { :a :n ?n }', '?n { 0 9 }');
  await assertAnswer(context, 'SELECT ?n { GRAPH ?g { :a :n ?n } }', '?n { 1 1 2 }');
  await assertAnswer(context, 'SELECT ?n FROM :g1 { :a :n ?n }', '?n { 1 }');
});
