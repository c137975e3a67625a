/**
 * A `fetch` that reaches the given services without sockets, and nothing else.
 * It neither follows redirects nor enforces CORS.
 */
export function fetchOf(...services) {
  const known = services.flat();
  return async (input, init = {}) => {
    const url = new URL(input);
    url.hash = '';
    const onOrigin = known.filter(({ origin }) => origin === url.origin);
    const service = onOrigin.find((s) => s.url === url.origin + url.pathname) ?? onOrigin[0];
    if (!service) throw new TypeError('fetch failed');
    init.signal?.throwIfAborted();

    const gone = new AbortController();
    const abort = () => gone.abort(init.signal.reason);
    init.signal?.addEventListener('abort', abort, { once: true });
    const exchange = service.accept({
      method: init.method ?? 'GET',
      url: url.href,
      headers: Object.fromEntries(new Headers(init.headers)),
      body: String(init.body ?? ''),
      signal: gone.signal,
    });
    const finish = () => {
      exchange.finish();
      init.signal?.removeEventListener('abort', abort);
    };
    const aborted = new Promise((_, reject) => {
      gone.signal.addEventListener('abort', () => reject(gone.signal.reason));
    });
    const orFailure = (step) =>
      Promise.race([step, aborted]).catch((cause) => {
        finish();
        throw gone.signal.aborted ? gone.signal.reason : new TypeError('fetch failed', { cause });
      });

    const { status, headers, chunks } = await orFailure(exchange.reply);
    const body = new ReadableStream({
      async pull(controller) {
        const { done, value } = await orFailure(chunks.next());
        if (!done) return controller.enqueue(value);
        finish();
        controller.close();
      },
      cancel: () => gone.abort(),
    });
    if (status === 204) finish();
    return new Response(status === 204 ? null : body, { status, headers });
  };
}
