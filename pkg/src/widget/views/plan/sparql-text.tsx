import type { VNode } from 'preact';
import { shortenAll, type Prefixes } from '../../model/prefixes.js';

/** Each word is a box of its own, as a browser would otherwise break the line after a `?`. */
export function SparqlText({ text, prefixes }: { text: string; prefixes: Prefixes }): VNode {
  const words = shortenAll(text, prefixes).split(' ');
  return (
    <code class="sparql">
      {words.map((word) => (
        <>
          <span>{word}</span>{' '}
        </>
      ))}
    </code>
  );
}
