import { readFileSync } from 'node:fs';
import { startStatic } from '../../tests/servers/index.js';
import { queries } from './queries.js';

const root = new URL('../../www/dist/', import.meta.url);

/** Serves the built query page, with the demo's queries over `sources` as its first examples. */
export function startSite(sources, options) {
  const presets = JSON.parse(readFileSync(new URL('presets.json', root), 'utf8'));
  presets.groups.unshift({
    name: 'Demo: a bird survey',
    examples: queries.map(({ title, description, query }) => ({
      title,
      description,
      sources: sources.map(({ type, value }) => `${type}@${value}`),
      query,
    })),
  });
  return startStatic({ ...options, root, files: { '/presets.json': JSON.stringify(presets) } });
}
