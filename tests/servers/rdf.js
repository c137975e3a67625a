import { Parser, Writer } from 'n3';

/** `data` is TriG, Turtle, N-Triples or N-Quads text, or an array of RDF/JS quads. */
export function toQuads(data = [], baseIRI) {
  // Without a format, the parser takes all four. Blank nodes keep their labels.
  return typeof data === 'string' ? new Parser({ baseIRI, blankNodePrefix: '' }).parse(data) : data;
}

export function serialize(quads, format = 'application/n-quads', prefixes) {
  const writer = new Writer({ format, prefixes });
  writer.addQuads(quads);
  let output;
  writer.end((_, text) => (output = text));
  return output;
}
