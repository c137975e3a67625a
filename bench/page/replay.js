const CHUNK_BYTES = 65_536;

/** A `fetch` that goes to the network the first time it sees a request, and to memory after. */
export function replayingFetch() {
  const recorded = new Map();

  async function record(url, init) {
    const response = await fetch(url, init);
    const { status, headers } = response;
    return { status, headers, bytes: new Uint8Array(await response.arrayBuffer()) };
  }

  return async (url, init) => {
    const key = `${url} ${init?.body ?? ''}`;
    if (!recorded.has(key)) recorded.set(key, await record(url, init));
    const { bytes, ...head } = recorded.get(key);
    let sent = 0;
    const body = new ReadableStream({
      pull(controller) {
        if (sent >= bytes.length) controller.close();
        else controller.enqueue(bytes.subarray(sent, (sent += CHUNK_BYTES)));
      },
    });
    return new Response(body, head);
  };
}
