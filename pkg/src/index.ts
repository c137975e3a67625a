export { LdfedError, type ErrorCode } from './api/error.js';
export type * from './api/explanation.js';
export type * from './api/options.js';
export type * from './api/report.js';
export { QueryEngine } from './engine/query-engine.js';
export type { BindingsStream, QuadStream, QueryResult } from './engine/result.js';
export { BindingsFactory } from './rdf/bindings.js';
export { DataFactory } from './rdf/data-factory.js';
