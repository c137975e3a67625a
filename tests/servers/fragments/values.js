import { Parser, termToId } from 'n3';

const BLOCK = /^\s*(?:\(([^)]*)\)|(\?\S+?))\s*\{(.*)\}\s*$/s;
const TOKEN = /[()]|<[^>]*>|"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^<[^>]*>)?|[^\s()]+/gs;

/** Reads a SPARQL VALUES block without its keyword, as one Map from `?name` to term per row. */
export function parseValues(block) {
  const [, list, single, body] = BLOCK.exec(block) ?? [];
  if (body === undefined) throw new Error('Not a VALUES block');
  const variables = single ? [single] : (list.match(/\S+/g) ?? []);
  const tokens = body.match(TOKEN) ?? [];
  const rows = single ? tokens.map((token) => [token]) : parenthesised(tokens);
  if (rows.length === 0) throw new Error('A VALUES block needs a row');
  if (rows.some((row) => row.length !== variables.length))
    throw new Error('A row has the wrong length');

  const terms = parseTerms(rows.flat().filter((token) => token !== 'UNDEF')).values();
  const bind = (token, column) =>
    token === 'UNDEF' ? [] : [[variables[column], terms.next().value]];
  return rows.map((row) => new Map(row.flatMap(bind)));
}

function parenthesised(tokens) {
  const rows = [];
  let row;
  for (const token of tokens) {
    if ((token === '(') === (row !== undefined)) throw new Error(`Unexpected ${token}`);
    if (token === '(') rows.push((row = []));
    else if (token === ')') row = undefined;
    else row.push(token);
  }
  if (row) throw new Error('A row is not closed');
  return rows;
}

/** SPARQL and Turtle write terms alike. */
function parseTerms(tokens) {
  const turtle = tokens.map((token) => `<urn:s> <urn:p> ${token} .`).join('\n');
  const objects = new Parser({ format: 'text/turtle' }).parse(turtle).map((quad) => quad.object);
  if (objects.length !== tokens.length || objects.some((term) => term.termType === 'BlankNode')) {
    throw new Error('VALUES takes IRIs and literals only');
  }
  return objects.map((term) => termToId(term));
}
