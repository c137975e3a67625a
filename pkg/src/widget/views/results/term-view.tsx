import type { VNode } from 'preact';
import { shorten, type Prefixes } from '../../model/prefixes.js';
import { isWebUrl } from '../../model/sources.js';
import type { Term } from '../../types.js';

/** More than a cell can show. Laying out a whole essay for each row would slow scrolling. */
const CELL_CHARACTERS = 300;

interface Props {
  term: Term;
  prefixes: Prefixes;
  inGrid?: boolean;
}

export function TermView({ term, prefixes, inGrid }: Props): VNode {
  const { type, value, datatype, 'xml:lang': language } = term;
  const cut = (text: string): string => (inGrid ? text.slice(0, CELL_CHARACTERS) : text);
  if (type === 'bnode') return <span class="value bnode">_:{cut(value)}</span>;
  if (type === 'uri') {
    const name = <IriName name={cut(shorten(value, prefixes))} />;
    if (!isWebUrl(value)) return <span class="value iri">{name}</span>;
    return (
      <a
        class="value iri"
        href={value}
        title={value}
        target="_blank"
        rel="noopener noreferrer"
        tabIndex={inGrid ? -1 : undefined}
      >
        {name}
      </a>
    );
  }
  const note = language ? `@${language}` : datatype && shorten(datatype, prefixes);
  return (
    <>
      <span class="value" dir="auto">
        {cut(value)}
      </span>
      {note && <span class="term-note">{note}</span>}
    </>
  );
}

/** In two parts, so that a narrow cell cuts the namespace short before the local name. */
function IriName({ name }: { name: string }): VNode {
  const local = name.slice(0, -1).search(/[/#][^/#]*$/);
  if (local < 0) return <span>{name}</span>;
  return (
    <>
      <span class="namespace">{name.slice(0, local)}</span>
      <span>{name.slice(local)}</span>
    </>
  );
}
