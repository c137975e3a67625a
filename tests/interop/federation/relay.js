import { once } from 'node:events';
import { Agent, request as send } from 'node:http';
import { listen } from '../../servers/listen.js';
import { createService } from '../../servers/service.js';

/**
 * Puts a test server's latency and request log in front of a real server, on a new origin.
 * Closing the relay closes that server.
 */
export async function startRelay(server, options) {
  // Idle connections are dropped before the server can drop them under a request.
  const agent = new Agent({ keepAlive: true, noDelay: true, timeout: 10_000 });

  async function handler({ method, url, headers, body, signal }) {
    const target = server.url + new URL(url).search;
    // A failure after the reply has begun also ends its body, which is where it is noticed.
    const outgoing = send(target, { method, headers, agent, signal }).on('error', () => {});
    const [reply] = await once(outgoing.end(body), 'response');
    return {
      status: reply.statusCode,
      headers: { 'content-type': reply.headers['content-type'] ?? 'text/plain' },
      body: reply,
    };
  }

  const relay = await listen((all) => createService({ type: server.source.type, handler }, all), {
    path: new URL(server.url).pathname,
    ...options,
  });
  const closeRelay = relay.close;
  relay.close = async () => {
    await closeRelay();
    agent.destroy();
    await server.close();
  };
  return relay;
}
