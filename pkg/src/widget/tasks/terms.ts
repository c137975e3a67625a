import type * as RDF from '@rdfjs/types';
import { DataFactory } from '../../index.js';
import { XSD } from '../model/prefixes.js';
import type { Term } from '../types.js';

export const factory = new DataFactory();

export function fromRdf(term: RDF.Term | undefined): Term | undefined {
  if (!term) return undefined;
  const { value } = term;
  if (term.termType === 'BlankNode') return { type: 'bnode', value };
  if (term.termType !== 'Literal') return { type: 'uri', value };
  if (term.language) return { type: 'literal', value, 'xml:lang': term.language };
  const datatype = term.datatype.value;
  return datatype === `${XSD}string`
    ? { type: 'literal', value }
    : { type: 'literal', value, datatype };
}

export function toRdf({ type, value, datatype, 'xml:lang': language }: Term): RDF.Term {
  if (type === 'uri') return factory.namedNode(value);
  if (type === 'bnode') return factory.blankNode(value);
  return factory.literal(value, datatype ? factory.namedNode(datatype) : language);
}
