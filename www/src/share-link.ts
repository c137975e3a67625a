import type { SourceOptions } from '../../pkg/src/api/options.js';
import { formatSource, parseSource } from '../../pkg/src/widget/model/sources.js';

/** Links are kept for ever: a change of meaning takes a new version, and the old one stays readable. */
const VERSION = '1';

export interface Form {
  query: string;
  sources: SourceOptions[];
  pruning: boolean;
  lenient: boolean;
}

/** The form as a URL fragment, which a browser does not send to the page's server. */
export function toFragment({ query, sources, pruning, lenient }: Form): string {
  const fields = new URLSearchParams({ v: VERSION });
  for (const source of sources) fields.append('source', formatSource(source));
  if (pruning) fields.set('pruning', '1');
  if (lenient) fields.set('lenient', '1');
  fields.set('query', query);
  return `#${fields}`;
}

/** Gives nothing for a fragment that is no share link, and throws for one of an unknown version. */
export function fromFragment(fragment: string): Form | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  if (!fields.has('v')) return undefined;
  if (fields.get('v') !== VERSION) {
    throw new Error(
      `The link has version ${fields.get('v')}, and this page reads version ${VERSION}.`,
    );
  }
  return {
    query: fields.get('query') ?? '',
    sources: fields.getAll('source').map(parseSource),
    pruning: fields.get('pruning') === '1',
    lenient: fields.get('lenient') === '1',
  };
}
