// Readers of results, none of which shares code with the engine's writers.
import { DOMParser } from '@xmldom/xmldom';
import { toQuads } from '../servers/rdf.js';
import { fromSparqlJson } from '../support/oracle.js';
import { readGraph, readText, readTriples } from './files.js';

const RS = 'http://www.w3.org/2001/sw/DataAccess/tests/result-set#';

/** By media type. Each gives a boolean, or an array of records from variable name to term. */
export const READERS = {
  'application/sparql-results+json': (text) => fromSparqlJson(JSON.parse(text)),
  'application/sparql-results+xml': readXml,
  'text/tab-separated-values': readTsv,
  'text/csv': readCsv,
};

const MEDIA_TYPES = {
  srj: 'application/sparql-results+json',
  srx: 'application/sparql-results+xml',
  tsv: 'text/tab-separated-values',
  csv: 'text/csv',
};

/** Undefined for a result that is written in RDF. */
export const mediaTypeOf = (iri) => MEDIA_TYPES[iri.split('.').at(-1)];

export function readExpected(iri) {
  const reader = READERS[mediaTypeOf(iri)];
  return reader ? reader(readText(iri)) : (readResultSet(iri) ?? readTriples(iri));
}

function readXml(text) {
  const document = new DOMParser().parseFromString(text, 'text/xml');
  const within = (node, name) => [...node.getElementsByTagNameNS('*', name)];
  const cell = (binding) => {
    const [term] = within(binding, '*');
    return [
      binding.getAttribute('name'),
      {
        type: term.localName,
        value: term.textContent,
        datatype: term.getAttribute('datatype') ?? undefined,
        'xml:lang': term.getAttribute('xml:lang') ?? undefined,
      },
    ];
  };
  const [boolean] = within(document, 'boolean');
  if (boolean) return boolean.textContent.trim() === 'true';
  const bindings = within(document, 'result').map((result) =>
    Object.fromEntries(within(result, 'binding').map(cell)),
  );
  return fromSparqlJson({ results: { bindings } });
}

function readTsv(text) {
  const lines = text.replace(/\n$/, '').split('\n');
  const [header, ...rows] = lines.map((line) => line.split('\t'));
  const names = header.map((variable) => variable.slice(1));
  return records(names, rows, (cell) => toQuads(`<urn:s> <urn:p> ${cell} .`)[0].object);
}

/** CSV has no term types, so its cells stay strings. */
function readCsv(text) {
  const lines = [[]];
  for (const [, quoted, bare, end] of text.matchAll(
    /(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r?\n)/gy,
  )) {
    lines.at(-1).push(bare ?? quoted.replaceAll('""', '"'));
    if (end !== ',') lines.push([]);
  }
  return records(lines[0], lines.slice(1, -1), (cell) => cell);
}

const records = (names, rows, toTerm) =>
  rows.map((cells) =>
    Object.fromEntries(cells.flatMap((cell, i) => (cell === '' ? [] : [[names[i], toTerm(cell)]]))),
  );

/** The RDF vocabulary in which the SPARQL 1.0 tests give their solutions. */
function readResultSet(iri) {
  const { all, one, instanceOf } = readGraph(iri);
  const set = instanceOf(`${RS}ResultSet`);
  if (!set) return undefined;
  const boolean = one(set, `${RS}boolean`);
  if (boolean) return boolean.value === 'true';
  const index = (solution) => Number(one(solution, `${RS}index`)?.value ?? 0);
  const cell = (binding) => [one(binding, `${RS}variable`).value, one(binding, `${RS}value`)];
  return all(set, `${RS}solution`)
    .sort((a, b) => index(a) - index(b))
    .map((solution) => Object.fromEntries(all(solution, `${RS}binding`).map(cell)));
}
