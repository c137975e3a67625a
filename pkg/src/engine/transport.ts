type Fetch = (url: string, init: RequestInit) => Promise<Response>;

const ids = new WeakMap<object, number>();
let nextId = 1;

/** The function that the engine calls, and the number by which its cache tells such apart. */
export function transport(custom: typeof fetch | undefined): { fetch: Fetch; id: number } {
  if (custom && !ids.has(custom)) ids.set(custom, nextId++);
  return {
    id: (custom && ids.get(custom)) ?? 0,
    fetch: async (url, init) => standard(await (custom ?? fetch)(url, init)),
  };
}

/** Polyfills and test doubles have responses of their own kinds. */
async function standard(response: Response): Promise<Response> {
  if (Object.prototype.isPrototypeOf.call(Response.prototype, response)) return response;
  const { status, headers } = response;
  return new Response(await response.arrayBuffer(), { status, headers: [...headers] });
}
