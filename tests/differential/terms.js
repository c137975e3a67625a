// In a generated case, a term or a variable is a string in SPARQL syntax: `:n1`, `"a"@en`, `2`, `?x`.
import { termKey } from '../support/compare.js';

const NAMESPACE = 'http://example.org/';
const XSD = 'http://www.w3.org/2001/XMLSchema#';

export const PROLOGUE = `PREFIX : <${NAMESPACE}> PREFIX xsd: <${XSD}>\n`;

export const isVariable = (term) => term[0] === '?';
export const isBlank = (term) => term.startsWith('_:');
export const isIri = (term) => term[0] === ':' || term[0] === '<';
export const isInteger = (term) => /^-?\d+$/.test(term);

/** From an RDF/JS term. Equal terms give equal strings. */
export function abbreviate(term) {
  const datatype = term.datatype?.value;
  if (datatype === `${XSD}integer` || datatype === `${XSD}boolean`) return term.value;
  return termKey(term).replace(/<http:\/\/example\.org\/(\w+)>$/, ':$1');
}

/** An answer of RDF/JS rows or quads, as records of abbreviated terms. */
export function abbreviateAnswer(answer) {
  if (!Array.isArray(answer)) return answer;
  return answer.map((row) => {
    const cells =
      row.termType === 'Quad'
        ? Object.entries({ s: row.subject, p: row.predicate, o: row.object })
        : (row[Symbol.iterator] ? [...row] : Object.entries(row)).map(([name, term]) => [
            `?${name.value ?? name}`,
            term,
          ]);
    return Object.fromEntries(cells.map(([name, term]) => [name, abbreviate(term)]));
  });
}
