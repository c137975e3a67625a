import { setTimeout as sleep } from 'node:timers/promises';

let unnamedHosts = 0;

/**
 * Gives a handler what all test servers share: CORS, latency, a request log and `intercept`.
 *
 * A request is `{method, url, headers, body, params, signal}`. `params` holds the query string and
 * a form body; `signal` fires when the client goes away. The log's entries are these requests, with
 * `start` and, in time, `status`, `bytes`, `end` and `aborted`.
 *
 * A reply is `{status = 200, headers, body, cors}`. Its body is a string, bytes, or an async
 * iterable of them. To throw, before the reply or from its body, is to drop the connection.
 *
 * Options:
 * - `origin`, `path`: where the service is.
 * - `latency`: milliseconds added to each request.
 * - `cors`: false leaves the CORS headers out. `exposeHeaders` lists what scripts may read.
 * - `keepRequests`: false keeps no log.
 * - `maxUrlLength`: a longer URL gets 414.
 * - `intercept(request, respond)`: may return a reply. `respond(request?)` gives the normal one.
 */
export function createService({ type, handler, dispose }, options) {
  const { origin = `http://host-${++unnamedHosts}.test`, path, maxUrlLength = Infinity } = options;
  const url = origin + path;
  let open = 0;
  let closed = false;

  const respond = (request) => {
    if (request.method === 'OPTIONS') return preflight(request);
    if (request.url.length > maxUrlLength) return text(414, 'URI too long');
    return handler(request);
  };

  const service = {
    url,
    origin,
    source: { type, value: url },
    requests: [],
    /** The most requests that were open at one time. */
    peakOpen: 0,
    latency: options.latency ?? 0,
    intercept: options.intercept,

    /** Empties the log. */
    reset() {
      service.requests.length = 0;
      service.peakOpen = open;
    },

    /** Logs a request. Its transport calls `finish` once the reply is sent or given up. */
    accept(incoming) {
      const request = {
        ...incoming,
        params: paramsOf(incoming),
        start: performance.now(),
        bytes: 0,
      };
      if (options.keepRequests ?? true) service.requests.push(request);
      service.peakOpen = Math.max(service.peakOpen, ++open);
      const finish = () => {
        if (request.end !== undefined) return;
        open--;
        request.end = performance.now();
        request.aborted = request.signal.aborted;
      };
      request.signal.addEventListener('abort', finish, { once: true });
      return { reply: replyTo(request), finish };
    },

    close() {
      if (!closed) dispose?.();
      closed = true;
    },
  };

  async function replyTo(request) {
    if (service.latency > 0) await sleep(service.latency, undefined, { signal: request.signal });
    const normal = (changed = request) => respond(changed);
    const reply = (await service.intercept?.(request, normal)) ?? (await normal());
    request.status = reply.status ?? 200;
    const cors = (reply.cors ?? options.cors ?? true) ? corsHeaders(options) : {};
    return {
      status: request.status,
      headers: { ...cors, ...reply.headers },
      chunks: countedChunks(reply.body ?? '', request),
    };
  }

  return service;
}

export const text = (status, body, headers) => ({
  status,
  headers: { 'content-type': 'text/plain; charset=utf-8', ...headers },
  body,
});

/** The offered media type that the Accept header ranks highest; the first, if it names none. */
export function negotiate(request, offered) {
  const quality = new Map();
  for (const range of (request.headers.accept ?? '').split(',')) {
    quality.set(range.split(';')[0].trim(), Number(/;\s*q=([\d.]+)/.exec(range)?.[1] ?? 1));
  }
  const rank = (type) => quality.get(type) ?? quality.get('*/*') ?? 0;
  return offered.reduce((best, type) => (rank(type) > rank(best) ? type : best));
}

function paramsOf({ url, headers, body }) {
  const params = new URL(url).searchParams;
  if (headers['content-type']?.startsWith('application/x-www-form-urlencoded')) {
    for (const [name, value] of new URLSearchParams(body)) params.append(name, value);
  }
  return params;
}

function corsHeaders({ exposeHeaders }) {
  return {
    'access-control-allow-origin': '*',
    ...(exposeHeaders && { 'access-control-expose-headers': exposeHeaders.join(', ') }),
  };
}

function preflight({ headers }) {
  const allowed = headers['access-control-request-headers'] ?? '';
  return { status: 204, headers: { 'access-control-allow-headers': allowed } };
}

async function* countedChunks(body, request) {
  for await (const part of body[Symbol.asyncIterator] ? body : [body]) {
    const chunk = typeof part === 'string' ? Buffer.from(part) : part;
    request.bytes += chunk.length;
    yield chunk;
  }
}
