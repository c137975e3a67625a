import { javaControls, serverJsControls } from './controls.js';

const XSD_STRING = 'http://www.w3.org/2001/XMLSchema#string';
const LITERAL = /^(".*")(?:@([a-z0-9-]+)|\^\^<?([^"<>]+)>?)?$/is;
const IRI = /^[^_?$"<>][^"<>]*$/;
const NO_SUCH_TERM = '<>';

/** The two families of fragment servers. `readTerm` gives `undefined` for a wildcard. */
export const STYLES = {
  'server.js': {
    formats: ['application/trig', 'application/n-quads', 'text/turtle', 'application/n-triples'],
    graphs: true,
    skolemPrefix: 'genid:',
    controls: serverJsControls,
    count: (matches) => matches,
    readTerm: (text, mayBeLiteral) =>
      IRI.test(text) ? text : mayBeLiteral ? readLiteral(text) : undefined,
  },
  java: {
    formats: ['text/turtle'],
    graphs: false,
    skolemPrefix: null,
    controls: javaControls,
    count: (matches) => (matches === 0 ? 0 : matches + 1),
    readTerm(text) {
      if (/^($|\?|_:)/.test(text)) return undefined;
      return IRI.test(text) ? text : (readLiteral(text) ?? NO_SUCH_TERM);
    },
  },
};

function readLiteral(text) {
  const [, quoted, language, datatype = XSD_STRING] = LITERAL.exec(text) ?? [];
  if (quoted === undefined) return undefined;
  if (language) return `${quoted}@${language.toLowerCase()}`;
  return datatype === XSD_STRING ? quoted : `${quoted}^^${datatype}`;
}
