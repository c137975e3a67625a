import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** Serves `create(options)` on loopback. Without `options.port`, any free port is taken. */
export async function listen(create, options = {}) {
  // Node's own limit on URLs would hide the service's `maxUrlLength`.
  const server = createServer({ maxHeaderSize: 1 << 20, keepAliveTimeout: 60_000, noDelay: true });
  await once(server.listen(options.port ?? 0, '127.0.0.1'), 'listening');

  let service;
  try {
    service = create({ ...options, origin: `http://127.0.0.1:${server.address().port}` });
  } catch (error) {
    server.close();
    throw error;
  }
  server.on('request', (incoming, outgoing) => {
    // `end` lets what was already written reach the client before the connection drops.
    serve(service, incoming, outgoing).catch(() => incoming.socket.end());
  });

  const closeService = service.close;
  service.close = async () => {
    const closing = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await closing;
    closeService();
  };
  return service;
}

async function serve(service, incoming, outgoing) {
  const gone = new AbortController();
  outgoing.on('close', () => outgoing.writableEnded || gone.abort());
  const { reply, finish } = service.accept({
    method: incoming.method,
    url: service.origin + incoming.url,
    headers: incoming.headers,
    body: incoming.method === 'POST' ? await text(incoming) : '',
    signal: gone.signal,
  });
  try {
    const { status, headers, chunks } = await reply;
    outgoing.writeHead(status, headers);
    for await (const chunk of chunks) {
      if (!outgoing.write(chunk)) await once(outgoing, 'drain', { signal: gone.signal });
    }
    outgoing.end();
  } finally {
    finish();
  }
}
