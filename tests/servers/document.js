import { serialize } from './rdf.js';
import { createService } from './service.js';

/** One RDF document. Text and bytes are served as they are, and quads as `mediaType`. */
export function createDocument(options = {}) {
  const { data = '', mediaType = 'application/trig' } = options;
  const body = Array.isArray(data) ? serialize(data, mediaType) : data;
  const handler = () => ({ headers: { 'content-type': mediaType }, body });
  return createService({ type: 'file', handler }, { path: '/document', ...options });
}
