export { fileOf } from './files.js';
export { startLdfServer } from './ldf-server.js';
export { startOxigraph } from './oxigraph.js';
export { startVirtuoso } from './virtuoso.js';
