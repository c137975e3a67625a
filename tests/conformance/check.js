import { DataFactory } from 'n3';
import { QueryEngine } from '../../pkg/dist/index.js';
import { execute } from '../semantics/execute.js';
import { createEndpoint, fetchOf } from '../servers/index.js';
import { cellsOf, difference, isSubMultiset } from '../support/compare.js';
import { readTriples } from './files.js';
import { LAYOUTS } from './layouts.js';
import { mediaTypeOf, READERS, readExpected } from './results.js';

const { namedNode, quad } = DataFactory;

const NUMBER =
  /^"(.*)"(\^\^<http:\/\/www.w3.org\/2001\/XMLSchema#(?:integer|decimal|float|double)>)$/;

/** The runs that a test makes: a syntax test has no data to lay out. */
export const modesOf = (test) => (test.kind === 'syntax' ? ['syntax'] : Object.keys(LAYOUTS));

/** Runs a test in one of its modes. Says how it failed, or gives `undefined`. */
export const failureOf = (test, mode) =>
  mode === 'syntax' ? syntaxFailure(test) : evaluationFailure(test, LAYOUTS[mode]);

async function syntaxFailure({ query, baseIRI, valid }) {
  const { sources } = LAYOUTS.document([]);
  try {
    await new QueryEngine().query(query, { baseIRI, sources, fetch: fetchOf() });
    return valid ? undefined : 'the query was accepted';
  } catch (error) {
    return !valid && error.code === 'SYNTAX' ? undefined : describeError(error);
  }
}

async function evaluationFailure(test, layout) {
  const expected = readExpected(test.result);
  const { sources, servers } = layout(datasetOf(test));
  for (const { url, file } of test.services) {
    const { origin, pathname } = new URL(url);
    servers.push(createEndpoint({ data: readTriples(file), origin, path: pathname }));
  }
  try {
    const context = { sources, baseIRI: test.baseIRI, fetch: fetchOf(servers) };
    const { answer, warnings } = await (isFormatTest(test)
      ? executeAndWrite(test, context)
      : execute(test.query, context));
    const silenced = /SERVICE\s+SILENT/i.test(test.query) ? 'SERVICE_FAILED' : undefined;
    const warning = warnings.find(({ code }) => code !== silenced);
    return warning ? `marked incomplete: ${warning.message}` : mismatch(test, answer, expected);
  } catch (error) {
    return describeError(error);
  } finally {
    for (const server of servers) server.close();
  }
}

const describeError = (error) => `${error.code ?? error.name}: ${error.message}`;

const datasetOf = ({ defaultGraphs, namedGraphs }) => [
  ...defaultGraphs.flatMap((iri) => readTriples(iri)),
  ...namedGraphs.flatMap((iri) =>
    readTriples(iri).map((t) => quad(t.subject, t.predicate, t.object, namedNode(iri))),
  ),
];

const isFormatTest = ({ id }) => /\/(csv-tsv|json)-res\//.test(id);

/** The answer as it reads back from the engine's own output. */
async function executeAndWrite({ query, result }, context) {
  const engine = new QueryEngine();
  const warnings = [];
  const pending = await engine.query(query, { ...context, onWarning: (w) => warnings.push(w) });
  const { data } = await engine.resultToString(pending, mediaTypeOf(result));
  return { answer: READERS[mediaTypeOf(result)]((await data.toArray()).join('')), warnings };
}

function mismatch({ query, laxCardinality }, answer, expected) {
  if (!Array.isArray(answer) || !Array.isArray(expected)) return difference(answer, expected);
  const [got, wanted] = [answer, expected].map((rows) => withComputedNumbersByValue(query, rows));
  if (laxCardinality) {
    // The expected rows have every duplicate, of which REDUCED may drop any.
    if (!isSubMultiset(got, wanted)) return difference(got, wanted);
    return difference(distinct(got), distinct(wanted));
  }
  return difference(got, wanted) ?? disorder(query, got, wanted);
}

/** SPARQL fixes a computed number's value and datatype, but not its lexical form. */
function withComputedNumbersByValue(query, rows) {
  const computed = [...query.matchAll(/\bAS\s+[?$](\w+)/gi)].map(([, name]) => name);
  const byValue = (key) =>
    key.replace(NUMBER, (_, form, type) => `"${Number.isNaN(+form) ? form : +form}"${type}`);
  return rows.map((row) =>
    Object.fromEntries(
      cellsOf(row).map(([name, key]) => [name, computed.includes(name) ? byValue(key) : key]),
    ),
  );
}

const distinct = (rows) => [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];

/** Rows that tie may come in any order, so only the sort keys count, where they are projected. */
function disorder(query, got, wanted) {
  const [, clause] = /ORDER\s+BY([^}]*)$/i.exec(query) ?? [];
  if (!clause) return undefined;
  const keys = [...clause.matchAll(/[?$](\w+)/g)].map(([, name]) => name);
  const projected = keys.every((name) => wanted.some((row) => name in row));
  const keysOf = (row) => (projected ? Object.fromEntries(keys.map((k) => [k, row[k]])) : row);
  const found = difference(got.map(keysOf), wanted.map(keysOf), { ordered: true });
  return found && `wrong order: ${found}`;
}
