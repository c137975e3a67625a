import { DataFactory, termFromId, termToId } from 'n3';
import { serialize, toQuads } from '../rdf.js';
import { createService, negotiate, text } from '../service.js';
import { DEFAULT_GRAPH, PREFIXES } from './controls.js';
import { QuadIndex } from './quad-index.js';
import { STYLES } from './styles.js';
import { parseValues } from './values.js';

const JETTY_URL_LIMIT = 8192;

/**
 * A TPF or QPF server. Options, beside those of `createService`:
 * - `data`, `baseIRI`, `pageSize`
 * - `index`: serves in place of `data`. It needs the `match` of a QuadIndex.
 * - `style`: 'server.js' or 'java'. It sets the defaults of the next four.
 * - `formats`: the media types on offer.
 * - `graphs`: whether the form has a graph parameter. Without one, only the default graph is served.
 * - `skolemPrefix`: a blank node becomes this IRI, relative to the server, plus its label. With
 *   null it stays a blank node, which no request can name.
 * - `count(matches)`: the estimate to announce.
 * - `parameters`: the form's names for subject, predicate, object and graph.
 * - `emptyLastPage`: a full page always links to a next one.
 * - `overlap`: each page repeats this many triples of the one before.
 * - `linkOrigin`: the origin in the server's own links, as behind a proxy.
 */
export function createTpf(options = {}) {
  return createFragments('tpf', { style: 'server.js', ...options });
}

/** A brTPF server after Hartig's: a Java-style TPF server that also takes `values`. */
export function createBrtpf(options = {}) {
  return createFragments('brtpf', { style: 'java', maxUrlLength: JETTY_URL_LIMIT, ...options });
}

function createFragments(type, options) {
  const config = { pageSize: 100, overlap: 0, ...STYLES[options.style], ...options };
  const { pageSize, graphs } = config;
  const names = config.parameters ?? ['subject', 'predicate', 'object', 'graph'];
  const parameters = names.slice(0, graphs ? 4 : 3);
  const service = createService({ type, handler }, { path: '/fragments', ...options });
  const index = options.index ?? new QuadIndex(servedQuads(config, service.url));

  function handler(request) {
    if (new URL(request.url).pathname !== new URL(service.url).pathname)
      return text(404, 'Not found');
    if (!['GET', 'HEAD'].includes(request.method)) return text(405, 'Fragments take GET only');
    const block = type === 'brtpf' ? request.params.get('values') : null;
    let bindings;
    try {
      bindings = block === null ? [new Map()] : parseValues(block);
    } catch (error) {
      return text(500, error.message);
    }

    const matches = bindings.map((binding) => index.match(...patternOf(request.params, binding)));
    const total = lengthOf(matches);
    const number = Math.max(1, Number.parseInt(request.params.get('page')) || 1);
    const [offset, end] = [(number - 1) * pageSize, number * pageSize];
    const quads = offset < total ? slice(matches, Math.max(0, offset - config.overlap), end) : [];
    const page = {
      ...pageUrls(request.url, number, config.emptyLastPage ? end <= total : end < total),
      count: block === null ? config.count(total) : restrictedCount(matches, end),
      parameters,
      pageSize,
    };

    const format = negotiate(request, config.formats);
    const hasGraphs = /trig|quads/.test(format);
    const data = (matches.length > 1 ? distinct(quads) : quads).filter(
      (quad) => hasGraphs || quad.graph.termType === 'DefaultGraph',
    );
    return {
      headers: { 'content-type': `${format};charset=utf-8`, vary: 'Accept' },
      body: serialize([...config.controls(page, hasGraphs), ...data], format, PREFIXES),
    };
  }

  function patternOf(params, binding) {
    return parameters.map((name, position) => {
      const given = params.get(name) ?? '';
      if (position === 3 && given === DEFAULT_GRAPH) return DataFactory.defaultGraph();
      // N3.js ids are Hydra's explicit representation.
      const id = binding.get(given) ?? config.readTerm(given, position === 2);
      return id === undefined ? null : termFromId(id);
    });
  }

  function pageUrls(requested, number, hasNext) {
    const base = service.url.replace(service.origin, config.linkOrigin ?? service.origin);
    // Clients leave a few characters bare that an IRI may not hold.
    const search = new URL(requested).search.replace(/[{}|^`\\]/g, encodeURIComponent);
    const pairs = search
      .slice(1)
      .split('&')
      .filter((pair) => pair && !pair.startsWith('page='));
    const urlWith = (all) => (all.length > 0 ? `${base}?${all.join('&')}` : base);
    const link = (target) => urlWith([...pairs, `page=${target}`]);
    return {
      base,
      fragment: urlWith(pairs),
      self: base + search,
      first: link(1),
      previous: number > 1 ? link(number - 1) : undefined,
      next: hasNext ? link(number + 1) : undefined,
    };
  }

  return service;
}

function* servedQuads({ data, baseIRI, graphs, skolemPrefix }, url) {
  const prefix = skolemPrefix && new URL(skolemPrefix, url).href;
  const skolemise = (term) =>
    prefix && term.termType === 'BlankNode' ? DataFactory.namedNode(prefix + term.value) : term;
  for (const { subject, predicate, object, graph } of toQuads(data, baseIRI)) {
    if (!graphs && graph.termType !== 'DefaultGraph') continue;
    yield {
      subject: skolemise(subject),
      predicate,
      object: skolemise(object),
      graph: skolemise(graph),
    };
  }
}

const distinct = (quads) => [...new Map(quads.map((quad) => [termToId(quad), quad])).values()];

const lengthOf = (lists) => lists.reduce((sum, list) => sum + list.length, 0);

/** A slice of the concatenation of `lists`. */
function slice(lists, from, to) {
  let start = 0;
  return lists.flatMap((list) => {
    const part = list.slice(Math.max(0, from - start), Math.max(0, to - start));
    start += list.length;
    return part;
  });
}

/** Exact on a final partial page, and otherwise extrapolated from the first ten bindings. */
function restrictedCount(matches, pageEnd) {
  const total = lengthOf(matches);
  if (total < pageEnd) return total;
  const sample = matches.slice(0, 10);
  return Math.max(pageEnd + 1, Math.round((lengthOf(sample) / sample.length) * matches.length));
}
