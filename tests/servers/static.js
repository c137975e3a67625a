import { readFile } from 'node:fs/promises';
import { extname, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createService, text } from './service.js';

const MEDIA_TYPES = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.map': 'application/json',
  '.mjs': 'text/javascript; charset=utf-8',
  '.nq': 'application/n-quads',
  '.nt': 'application/n-triples',
  '.png': 'image/png',
  '.rq': 'application/sparql-query',
  '.svg': 'image/svg+xml',
  '.trig': 'application/trig',
  '.ttl': 'text/turtle',
  '.wasm': 'application/wasm',
};

/**
 * Serves the folder `root`. `files` maps further paths, such as '/index.html', to their contents,
 * and `headers` go with every file.
 */
export function createStatic(options) {
  const { root, files = {}, headers } = options;
  const folder = root && resolve(root instanceof URL ? fileURLToPath(root) : root);

  async function read(path) {
    const file = join(folder, decodeURIComponent(path));
    return file.startsWith(folder + sep) ? readFile(file) : undefined;
  }

  async function handler(request) {
    const path = new URL(request.url).pathname.replace(/\/$/, '/index.html');
    const body = files[path] ?? (await read(path).catch(() => undefined));
    if (body === undefined) return text(404, 'Not found');
    const mediaType = MEDIA_TYPES[extname(path)] ?? 'application/octet-stream';
    return { headers: { 'content-type': mediaType, ...headers }, body };
  }

  return createService({ handler }, { path: '/', ...options });
}
