// Ways for a server to misbehave. Each is, or makes, an `intercept` for a test server.
import { once } from 'node:events';
import { text } from '../servers/service.js';
import { queryOf } from '../support/traffic.js';

export const status =
  (code, message = `Status ${code}`, headers) =>
  () =>
    text(code, message, headers);

export const drop = () => Promise.reject(new Error('dropped'));

export const hang = (request) => once(request.signal, 'abort').then(drop);

export const html = () => ({
  headers: { 'content-type': 'text/html' },
  body: '<!doctype html><html><title>Maintenance</title><body><p>Back on Monday</p></body></html>',
});

/** Sends this share of the normal body, and then whatever `ending(request)` gives or throws. */
export const cutAt = (share, ending) => async (request, respond) => {
  const reply = await respond();
  async function* body() {
    yield reply.body.slice(0, Math.floor(reply.body.length * share));
    yield await ending(request);
  }
  return { ...reply, body: body() };
};

/** Sends the normal body in chunks of this many bytes, each when the client asks for it. */
export const inChunks = (size) => async (request, respond) => {
  const reply = await respond();
  async function* body() {
    const bytes = Buffer.from(reply.body);
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  return { ...reply, body: body() };
};

/** How Blazegraph and QLever end a body when a query fails after its status was sent. */
export const stackTrace = () =>
  'SPARQL-QUERY: queryStr=SELECT\njava.util.concurrent.TimeoutException\n\tat java.util.concurrent.FutureTask.get(FutureTask.java:205)\n';
export const qleverError = () =>
  '\n !!!!>># An error has occurred while exporting the query result.';

export const when = (matches, fault) => (request, respond) =>
  matches(request) ? fault(request, respond) : undefined;

/** Fails the first `count` attempts at each distinct request. */
export function firstAttempts(count, fault) {
  const attempts = new Map();
  return when(({ url, body }) => {
    attempts.set(url + body, (attempts.get(url + body) ?? 0) + 1);
    return attempts.get(url + body) <= count;
  }, fault);
}

/** Fails the first `count` requests, whatever they are. */
export const firstRequests = (count, fault) => when(() => count-- > 0, fault);

/** Applies interceptors from the outside in: each one's `respond` leads to the next. */
export const layered =
  (first, ...rest) =>
  async (request, respond) => {
    const inner = (changed = request) =>
      rest.length > 0
        ? layered(...rest)(changed, (last = changed) => respond(last))
        : respond(changed);
    return (await first(request, inner)) ?? inner();
  };

/** The request with another query. */
export function withQuery(request, query) {
  const params = new URLSearchParams(request.params);
  params.set('query', query);
  return { ...request, params };
}

/** Lets `edit(document, headers, request)` change an endpoint's JSON results in place. */
export const editResults = (edit) => async (request, respond) => {
  const reply = await respond();
  if (!reply.headers?.['content-type']?.includes('json')) return reply;
  const [document, headers] = [JSON.parse(reply.body), { ...reply.headers }];
  edit(document, headers, request);
  return { ...reply, headers, body: JSON.stringify(document) };
};

/** Like Virtuoso, it sends the header whenever the rows reach the cap, even if none were lost. */
export const rowCap = (cap, { header = false } = {}) =>
  editResults(({ results }, headers) => {
    if (!results || results.bindings.length < cap) return;
    results.bindings.length = cap;
    if (header) headers['x-sparql-maxrows'] = String(cap);
  });

/** Virtuoso's "anytime" answer: the rows that it had found when its time ran out. */
export function partialResult(code) {
  const halve = editResults(({ results }, headers) => {
    results?.bindings.splice(results.bindings.length >> 1);
    headers['x-sql-state'] = 'S1TAT';
    headers['x-sql-message'] =
      'RC...: Returning incomplete results, query interrupted by result timeout.';
  });
  return async (request, respond) => ({ ...(await halve(request, respond)), status: code });
}

/** Virtuoso's MaxSortedTopRows. */
export const sortedPagingLimit = (limit) =>
  when(
    (request) => {
      const slice = /ORDER BY[^{}]*/i.exec(queryOf(request))?.[0] ?? '';
      const numbers = [...slice.matchAll(/(?:LIMIT|OFFSET)\s+(\d+)/gi)];
      return numbers.reduce((sum, [, number]) => sum + Number(number), 0) > limit;
    },
    status(
      500,
      `Virtuoso 22023 Error SR353: Sorted TOP clause specifies more then ${limit} rows to sort.`,
    ),
  );

/** Without ORDER BY, SPARQL promises no order. Here, each LIMIT or OFFSET meets a new one. */
export function unstableOrder() {
  let requests = 0;
  return (request, respond) => {
    const query = queryOf(request);
    if (/ORDER BY/i.test(query)) return undefined;
    const key = [...new Set(query.match(/\?\w+/g))].map((name) => `COALESCE(STR(${name}), "")`);
    const order = `} ORDER BY MD5(CONCAT("${requests++}", ${key.join(', ')})) `;
    return respond(withQuery(request, query.replace(/\}\s*(?=LIMIT|OFFSET)/gi, order)));
  };
}
