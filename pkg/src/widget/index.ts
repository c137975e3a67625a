import { LdfedQueryElement } from './element.js';

export { LdfedQueryElement };
export type { LdfedQueryEventMap, QueryOutcome, QueryStatus, SparqlResults } from './types.js';

declare global {
  interface HTMLElementTagNameMap {
    'ldfed-query': LdfedQueryElement;
  }
}

if (typeof customElements !== 'undefined' && !customElements.get('ldfed-query')) {
  customElements.define('ldfed-query', LdfedQueryElement);
}
