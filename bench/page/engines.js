/** How each engine is loaded and called. The measuring code is the same for both. */
export const ENGINES = {
  ldfed: {
    module: '/pkg/dist/index.js',
    source: (source) => source,
    inspect: async (engine, stream) => ({
      explanation: stream?.explain(),
      report: stream?.report(),
      memory: await engine.memoryUsage(),
    }),
  },
  comunica: {
    module: '/comunica.js',
    source: (source) => (source.type === 'tpf' ? { ...source, type: 'qpf' } : source),
    inspect: () => ({}),
  },
};

/** An engine that has answered one query without the network, so that all its code is loaded. */
export async function loadEngine(name) {
  const { QueryEngine } = await import(ENGINES[name].module);
  const engine = new QueryEngine();
  const document = {
    type: 'serialized',
    value: '<a> <p> <b> . <b> <q> "c" .',
    mediaType: 'text/turtle',
    baseIRI: 'http://example.org/',
  };
  const rows = await engine.queryBindings('SELECT * { ?a ?p ?b . ?b ?q ?c }', {
    sources: [document],
  });
  await rows.toArray();
  return engine;
}
