// The expected values are those of SPARQL 1.1, section 17, and of XPath's regular expressions.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertSameAnswer } from '../support/compare.js';
import { execute } from './execute.js';
import { federate, onEachInterface, PREFIXES, repeat, solutions } from './federation.js';

const inDocument = (data) => ({
  sources: [{ type: 'serialized', value: PREFIXES + data, mediaType: 'text/turtle' }],
});

/** Each line is an expression, `=>`, and its value. UNDEF stands for an error. */
function evaluates(table, data = '') {
  for (const line of table.trim().split('\n')) {
    const [expression, value] = line.trim().split(' => ');
    test(line.trim(), async () => {
      const query = `${PREFIXES} SELECT (${expression} AS ?v) { OPTIONAL { :a :p ?x } }`;
      const { answer } = await execute(query, inDocument(data));
      assertSameAnswer(answer, solutions(`?v { ${value} }`));
    });
  }
}

describe('REGEX', () =>
  evaluates(String.raw`
    REGEX("ŻÓŁĆ", "^żółć$", "i") => true
    REGEX("ΟΔΟΣ", "οδος", "i") => true
    REGEX("Émile", "^\\p{Lu}\\p{Ll}+$") => true
    REGEX("émile", "^\\p{Lu}") => false
    REGEX("日本語", "^\\w+$") => true
    REGEX("é", "\\W") => false
    REGEX("é-1", "^[\\w\\-]+$") => true
    REGEX("٣", "^\\d$") => true
    REGEX("🎻", "^.$") => true
    REGEX("🎻", "^[🎷-🎼]$") => true
    REGEX("a-b", "a\\-b") => true
    REGEX("a\nb", "a.b") => false
    REGEX("a\nb", "a.b", "s") => true
    REGEX("a\nb", "^b$") => false
    REGEX("a\nb", "^b$", "m") => true
    REGEX("ab", "a b", "x") => true
    REGEX("a b", "a[ ]b", "x") => true
    REGEX("axb", "a.b", "q") => false
    REGEX("b", "^[a-z-[aeiou]]$") => true
    REGEX("e", "^[a-z-[aeiou]]$") => false
    REGEX("a", "(") => UNDEF
    REGEX("a", "a", "z") => UNDEF
    REGEX(:a, "a") => UNDEF
  `));

describe('REPLACE', () =>
  evaluates(String.raw`
    REPLACE("Żółć żółć", "ż", "z", "i") => "zółć zółć"
    REPLACE("a🎻b", ".", "-") => "---"
    REPLACE("é1日2", "\\p{L}", "") => "12"
    REPLACE("日本 語", "(\\w+) (\\w+)", "$2 $1") => "語 日本"
    REPLACE("ab", "(a)", "$1x") => "axb"
    REPLACE("ab", "a", "[$0]") => "[a]b"
    REPLACE("ab", "(x)?a", "[$1]") => "[]b"
    REPLACE("ab", "a", "\\$") => "$b"
    REPLACE("çà"@fr, "à", "a") => "ça"@fr
  `));

describe('strings count code points', () =>
  evaluates(`
    STRLEN("a🎻é") => 3
    SUBSTR("a🎻é", 2, 1) => "🎻"
    UCASE("straße") => "STRASSE"
    ENCODE_FOR_URI("🎻") => "%F0%9F%8E%BB"
    "～" < "🎻" => true
  `));

describe('arithmetic groups from the left', () =>
  evaluates(`
    1 - 1 - 1 => -1
    5 - 2 + 1 => 4
    8 / 2 / 2 = 2 => true
  `));

describe('a term keeps its lexical form', () =>
  evaluates(
    `
    STR(?x) => "01"
    STR(COALESCE(?x, 2)) => "01"
    STR(IF(true, ?x, 2)) => "01"
    STR(MAX(?x)) => "01"
    STR(SAMPLE(?x)) => "01"
    DATATYPE(?x) => xsd:int
    ?x = 1 => true
    sameTerm(?x, "1"^^xsd:int) => false
  `,
    ':a :p "01"^^xsd:int .',
  ));

onEachInterface('a Unicode filter', (type) => {
  test('means the same wherever it is evaluated', async (t) => {
    const { answers } = federate(t, type, [':a :name "Émile" .', ':b :name "émilie", "Emil" .']);
    const query = 'SELECT ?n { ?s :name ?n FILTER REGEX(?n, "^ÉMIL\\\\w+", "i") }';
    await answers(query, '?n { "Émile" "émilie" }');
  });
});

describe('over many rows', () => {
  const ROWS = 5000;
  const context = inDocument(repeat(ROWS, (i) => `:s :p ${i} .`));
  const valuesOf = async (expression, options) => {
    const query = `${PREFIXES} SELECT (${expression} AS ?v) { ?s :p ?o }`;
    const { answer } = await execute(query, { ...context, ...options });
    return new Set(answer.map((row) => row.get('v').value));
  };

  test('NOW is one moment', async () => assert.equal((await valuesOf('NOW()')).size, 1));

  test('NOW is queryTimestamp, if that is given', async () => {
    const queryTimestamp = new Date('2001-02-03T04:05:06Z');
    const moments = [...(await valuesOf('NOW()', { queryTimestamp }))];
    assert.deepEqual(moments.map(Date.parse), [queryTimestamp.getTime()]);
  });

  for (const expression of ['BNODE()', 'BNODE("x")', 'UUID()', 'STRUUID()', 'RAND()']) {
    test(`${expression} is new in each`, async () => {
      assert.equal((await valuesOf(expression)).size, ROWS);
    });
  }
});
