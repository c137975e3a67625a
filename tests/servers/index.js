// Each `create…` makes a service without a socket, to be reached through `fetchOf`.
// Each `start…` puts the same service on a loopback port of its own.
import { createDocument } from './document.js';
import { createEndpoint } from './endpoint.js';
import { createBrtpf, createTpf } from './fragments/index.js';
import { listen } from './listen.js';
import { createStatic } from './static.js';

export { fetchOf } from './fetch.js';
export { createBrtpf, createDocument, createEndpoint, createTpf };

export const startEndpoint = (options) => listen(createEndpoint, options);
export const startTpf = (options) => listen(createTpf, options);
export const startBrtpf = (options) => listen(createBrtpf, options);
export const startDocument = (options) => listen(createDocument, options);
export const startStatic = (options) => listen(createStatic, options);

const BY_TYPE = {
  sparql: createEndpoint,
  tpf: createTpf,
  brtpf: createBrtpf,
  file: createDocument,
};

/** `type` is a source type, as in a federation's layout. */
export const createSource = (type, options) => BY_TYPE[type](options);
export const startSource = (type, options) => listen(BY_TYPE[type], options);
