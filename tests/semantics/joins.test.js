import { test } from 'node:test';
import { BLOCK_SIZE, federate, onEachInterface, padding, repeat } from './federation.js';

const bindJoin = true;

onEachInterface('OPTIONAL', (type) => {
  const query = 'SELECT ?s ?v { ?s :kind :thing OPTIONAL { ?s :value ?v } }';

  test('keeps its left rows when no source has the predicate', async (t) => {
    const { answers } = federate(t, type, [':a :kind :thing .', ':b :kind :thing .']);
    await answers(query, '?s { :a :b }');
  });

  test('keeps its left rows when none of them matches', async (t) => {
    const { answers } = federate(t, type, [
      ':a :kind :thing . :b :kind :thing .',
      padding(':value'),
    ]);
    await answers(query, '?s { :a :b }', { bindJoin });
  });

  for (const count of [0, 1, BLOCK_SIZE, BLOCK_SIZE + 1]) {
    test(`is exact with ${count} left rows, in blocks of ${BLOCK_SIZE}`, async (t) => {
      const { answers } = federate(t, type, [
        repeat(count, (i) => `:s${i} :kind :thing .`),
        `:s0 :value 0, 10 . :s2 :value 2 . :s3 :value 3 . ${padding(':value')}`,
      ]);
      const rows = ['(:s0 0) (:s0 10)', '(:s1 UNDEF)', '(:s2 2)', '(:s3 3)'].slice(0, count);
      await answers(query, `(?s ?v) { ${rows.join(' ')} }`, { bindJoin: count > 0 });
    });
  }

  test('gives no bare row for a left row that only one source matches', async (t) => {
    const { answers } = federate(t, type, [
      `:a :kind :thing . :b :kind :thing . :a :value 1 . ${padding(':value')}`,
      `:b :value 2 . ${padding(':value')}`,
    ]);
    await answers(query, '(?s ?v) { (:a 1) (:b 2) }', { bindJoin });
  });
});

onEachInterface('the input of a bind join', (type) => {
  const data = [`:a :p :x, :y . ${padding(':p')}`, `:b :p :x . ${padding(':p')}`];

  test('keeps its duplicate rows, within a block and across blocks', async (t) => {
    await federate(t, type, data).answers(
      'SELECT ?s (COUNT(*) AS ?n) { VALUES ?s { :a :a :b :c :d :a :b } ?s :p ?o } GROUP BY ?s',
      '(?s ?n) { (:a 6) (:b 2) }',
      { bindJoin },
    );
  });

  test('may be partly unbound', async (t) => {
    await federate(t, type, data).answers(
      'SELECT * { VALUES (?s ?o) { (:b UNDEF) (UNDEF :y) } ?s :p ?o }',
      '(?s ?o) { (:b :x) (:a :y) }',
    );
  });

  test('may hold a row that binds no join variable', async (t) => {
    await federate(t, type, data).answers(
      'SELECT (COUNT(*) AS ?n) { VALUES ?s { :a UNDEF } ?s :p ?o }',
      '?n { 65 }',
    );
  });

  test('may hold a row that subsumes another', async (t) => {
    await federate(t, type, data).answers(
      'SELECT * { VALUES (?s ?o) { (:a UNDEF) (:a :x) } ?s :p ?o }',
      '(?s ?o) { (:a :x) (:a :x) (:a :y) }',
      { bindJoin },
    );
  });

  test('may subsume itself under OPTIONAL, MINUS and NOT EXISTS', async (t) => {
    const { answers } = federate(t, type, data);
    const left = 'VALUES (?s ?o) { (:b UNDEF) (:b :x) (:b :y) (:b :y) }';
    const unmatched = '(:b :y) (:b :y)';
    await answers(
      `SELECT * { ${left} OPTIONAL { ?s :p ?o } }`,
      `(?s ?o) { (:b :x) (:b :x) ${unmatched} }`,
      { bindJoin },
    );
    for (const negation of ['MINUS', 'FILTER NOT EXISTS']) {
      const query = `SELECT * { ${left} ${negation} { ?s :p ?o } }`;
      await answers(query, `(?s ?o) { ${unmatched} }`, { bindJoin });
    }
  });
});

onEachInterface('a variable repeated in one pattern', (type) => {
  const data = [`:a :p :a, :b . :p :p :c . :b :q :q . ${padding(':p')}`, ':b :p :a . :q :q :q .'];

  test('takes one value in a scan', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT * { ?x :p ?x }', '?x { :a }');
    await answers('SELECT * { ?x ?x ?o }', '(?x ?o) { (:p :c) (:q :q) }');
    await answers('SELECT * { ?s ?x ?x }', '(?s ?x) { (:b :q) (:q :q) }');
    await answers('SELECT * { ?x ?x ?x }', '?x { :q }');
  });

  test('takes one value in a join', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT * { VALUES ?x { :a :b } ?x :p ?x }', '?x { :a }');
  });
});

onEachInterface('a literal bound into', (type) => {
  const data = [':k :key :a, :p, "http://example.org/a", 1 .', `:a :p :x . ${padding(':p')}`];

  test('a subject matches nothing', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT * { :k :key ?s . ?s :p ?o }', '(?s ?o) { (:a :x) }', { bindJoin });
    await answers('SELECT * { VALUES ?s { 1 } OPTIONAL { ?s :p ?o } }', '?s { 1 }');
    await answers('SELECT * { "http://example.org/a" :p ?o }', []);
  });

  test('a predicate matches nothing', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT * { :k :key ?p . ?s ?p :x }', '(?s ?p) { (:a :p) }');
    await answers('SELECT * { VALUES ?p { "http://example.org/p" } ?s ?p ?o }', []);
  });
});

onEachInterface('a join key', (type) => {
  const join = 'SELECT ?s { :k :key ?v . ?s :label ?v }';
  const keys = {
    quotes: String.raw`"say \"hi\", it's \"\"\""`,
    'a backslash': String.raw`"a\\n\\"`,
    'a tab': String.raw`"a\tb"`,
    newlines: String.raw`"one\ntwo\r\n"`,
    '+, & and %': '"a+b &c=d %20 100% #e"',
    'non-ASCII text': '"Żółć 日本語 🎻"',
    'SPARQL syntax': '"?v } ) <x> ^^ @en _:b"',
    'no text': '""',
    'a datatype': '"a b"^^:type',
    'an IRI with escapes': '<http://example.org/a%20b+c?d=é&e#f>',
  };
  for (const [name, key] of Object.entries(keys)) {
    test(`may hold ${name}`, async (t) => {
      const { answers } = federate(t, type, [
        `:k :key ${key} .`,
        `:a :label ${key} . :b :label "a b" . ${padding(':label')}`,
      ]);
      // The Java fragment servers cannot read a newline, so such a key is matched by a scan.
      await answers(join, '?s { :a }', { bindJoin: name !== 'newlines' || type === 'sparql' });
      await answers(`SELECT * { ?s :label ${key} }`, '?s { :a }');
    });
  }

  test('may hold what SPARQL would read as a code point escape', async (t) => {
    const key = String.raw`"\\u0022 \\U00000041"`;
    const data = [`:k :key ${key} .`, `:a :label ${key} . ${padding(':label')}`];
    await federate(t, type, data).answers(join, '?s { :a }');
  });

  test('has a language tag whose case does not matter', async (t) => {
    const { answers } = federate(t, type, [
      ':k :key "colour"@EN-gb .',
      `:a :label "colour"@en-GB . :b :label "colour"@en, "colour" . ${padding(':label')}`,
    ]);
    await answers(join, '?s { :a }', { bindJoin });
    await answers('SELECT * { ?s :label "colour"@En-Gb }', '?s { :a }');
    await answers('SELECT ?s { VALUES ?v { "colour"@eN-GB } ?s :label ?v }', '?s { :a }');
  });

  test('is the same string with and without xsd:string', async (t) => {
    const data = [':k :key "a"^^xsd:string .', `:a :label "a" . ${padding(':label')}`];
    await federate(t, type, data).answers(join, '?s { :a }', { bindJoin });
  });

  test('is a term, not a value', async (t) => {
    const { answers } = federate(t, type, [
      ':k :key 1 .',
      `:a :label 1 . :b :label "1"^^xsd:double . :c :label "1" . ${padding(':label')}`,
    ]);
    await answers(join, '?s { :a }', { bindJoin });
    await answers('SELECT ?s { ?s :label ?v FILTER (?v = 1) }', '?s { :a :b }');
  });
});
