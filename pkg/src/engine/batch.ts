// Terms cross the WebAssembly boundary in batches. `crate/src/web/batch.rs` gives the format.
import type * as RDF from '@rdfjs/types';
import { LdfedError } from '../api/error.js';
import { BlankNode, LANG_STRING, Literal, NamedNode, XSD_STRING } from '../rdf/terms.js';

export type Cells = (RDF.Term | undefined)[];
export type Batch = [rows: number, text: string, headers: Uint32Array];

const [UNBOUND, IRI, BLANK, STRING, TAGGED, TYPED, DITTO] = [0, 1, 2, 3, 4, 5, 6];

export function decode<Row>(
  [count, text, headers]: Batch,
  width: number,
  make: (cells: Cells) => Row,
): Row[] {
  let header = 0;
  let offset = 0;
  const piece = (): string => text.slice(offset, (offset += headers[header++] >>> 3));
  let datatype: RDF.NamedNode = XSD_STRING;
  const term = (above: RDF.Term | undefined): RDF.Term | undefined => {
    const kind = headers[header] & 7;
    const value = piece();
    switch (kind) {
      case IRI:
        return new NamedNode(value);
      case BLANK:
        return new BlankNode(value);
      case STRING:
        return new Literal(value, '', XSD_STRING);
      case TAGGED:
        return new Literal(value, piece(), LANG_STRING);
      case TYPED: {
        const iri = piece();
        if (iri !== datatype.value) datatype = new NamedNode(iri);
        return new Literal(value, '', datatype);
      }
      default:
        return kind === DITTO ? above : undefined;
    }
  };
  const rows: Row[] = [];
  let cells: Cells = new Array<undefined>(width).fill(undefined);
  while (rows.length < count) rows.push(make((cells = cells.map(term))));
  return rows;
}

export function encode(rows: Cells[]): Batch {
  let text = '';
  const headers: number[] = [];
  const piece = (kind: number, value: string): void => {
    // Halves of a surrogate pair in neighbouring terms must not become one character.
    text += value.replace(/\p{Surrogate}/gu, '\uFFFD');
    headers.push((value.length << 3) | kind);
  };
  for (const term of rows.flat()) {
    if (!term) piece(UNBOUND, '');
    else if (term.termType === 'NamedNode') piece(IRI, term.value);
    else if (term.termType === 'BlankNode') piece(BLANK, term.value);
    else if (term.termType === 'Literal') {
      piece(term.language ? TAGGED : TYPED, term.value);
      piece(STRING, term.language || term.datatype.value);
    } else {
      const message = 'A binding must be an RDF/JS NamedNode, BlankNode or Literal';
      throw new LdfedError({ code: 'INVALID_OPTION', message });
    }
  }
  return [rows.length, text, Uint32Array.from(headers)];
}
