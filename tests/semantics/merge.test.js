import { test } from 'node:test';
import { toQuads } from '../servers/rdf.js';
import {
  assertAnswer,
  contextOf,
  federate,
  INTERFACES,
  onEachInterface,
  padding,
  PREFIXES,
  serve,
} from './federation.js';

onEachInterface('a triple held by two sources', (type) => {
  const data = [':a :n 1, 2 . :b :n 1 .', ':a :n 1 . :c :n 5 .'];

  test('counts once in an aggregate', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT (COUNT(*) AS ?c) (SUM(?n) AS ?sum) { ?s :n ?n }', '(?c ?sum) { (4 9) }');
    await answers(
      'SELECT ?s (COUNT(?n) AS ?c) { ?s :n ?n } GROUP BY ?s',
      '(?s ?c) { (:a 2) (:b 1) (:c 1) }',
    );
  });

  test('counts once under a projection, which keeps its own duplicates', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT ?s { ?s :n ?n }', '?s { :a :a :b :c }');
    await answers('SELECT ?n { [] :n ?n }', '?n { 1 1 2 5 }');
  });

  test('counts once towards LIMIT and OFFSET', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT ?n { ?s :n ?n } ORDER BY ?n OFFSET 2 LIMIT 1', '?n { 2 }');
    await answers('SELECT ?n { ?s :n ?n } LIMIT 4', '?n { 1 1 2 5 }');
  });

  test('counts once in a bind join', async (t) => {
    const padded = data.map((triples) => triples + padding(':n'));
    const query = 'SELECT ?n { VALUES ?s { :a } ?s :n ?n }';
    await federate(t, type, padded).answers(query, '?n { 1 2 }', { bindJoin: true });
  });

  test('is constructed once, as is a triple that several rows give', async (t) => {
    await federate(t, type, data).answers(
      'CONSTRUCT { ?s a :Counted } { ?s :n ?n }',
      toQuads(`${PREFIXES} :a a :Counted . :b a :Counted . :c a :Counted .`),
    );
  });
});

onEachInterface('an entity split over sources', (type) => {
  test('is one star', async (t) => {
    const { answers } = federate(t, type, [
      ':a :name "A" . :b :age 2 . :c :name "C" ; :age 3 . :d :name "D" .',
      ':a :age 1 . :b :name "B" . :c :age 4 .',
    ]);
    const rows = '("A" 1) ("B" 2) ("C" 3) ("C" 4)';
    await answers('SELECT ?n ?y { ?s :name ?n ; :age ?y }', `(?n ?y) { ${rows} }`);
    await answers('SELECT ?s { ?s :name ?n MINUS { ?s :age ?y } }', '?s { :d }');
  });

  test('joins across sources that could each answer the chain alone', async (t) => {
    const data = [':a1 :p :b . :b :q :c1 .', ':a2 :p :b . :b :q :c2 .'];
    await federate(t, type, data).answers(
      'SELECT ?x ?z { ?x :p ?y . ?y :q ?z }',
      '(?x ?z) { (:a1 :c1) (:a1 :c2) (:a2 :c1) (:a2 :c2) }',
    );
  });

  test('is described one step deep, blank nodes or not', async (t) => {
    const { answers } = federate(t, type, [':a :p [ :q 1 ] .', ':a :p 2 .'], {
      style: 'server.js',
    });
    await answers('DESCRIBE :a', toQuads(`${PREFIXES} :a :p [], 2 .`));
  });

  test('is described from all of them', async (t) => {
    const about = [':a :name "A" ; :knows :b .', ':a :name "A" ; :age 1 .'];
    const { answers } = federate(t, type, [`${about[0]} :b :name "B" .`, `${about[1]} :c :p :a .`]);
    const description = toQuads(`${PREFIXES} :a :name "A" ; :knows :b ; :age 1 .`);
    await answers('DESCRIBE :a', description);
    await answers('DESCRIBE ?s { ?s :name ?name ; :knows [] }', description);
    await answers('DESCRIBE :a ?s { ?s :age 1 }', description);
    await answers('DESCRIBE :nowhere', []);
    await answers('DESCRIBE ?name { :a :name ?name }', []);
  });
});

test('a triple held through every interface counts once', async (t) => {
  const servers = INTERFACES.map((type) => serve(t, type, `:a :p "x"@en, :${type} .`));
  await assertAnswer(contextOf(servers), 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }', '?n { 5 }');
});
