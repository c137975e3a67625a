import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { declaredPrefixes, WELL_KNOWN_PREFIXES } from '../model/prefixes.js';

const KEYWORDS = (
  'ASK,BIND,CONSTRUCT,DESCRIBE,DISTINCT,EXISTS,FILTER,FROM,GRAPH,GROUP BY,HAVING,LIMIT,MINUS,' +
  'NOT EXISTS,OFFSET,OPTIONAL,ORDER BY,PREFIX,SELECT,SERVICE,UNION,VALUES,WHERE'
)
  .split(',')
  .map((label): Completion => ({ label, boost: -1 }));

const VARIABLE = /[?$][\p{L}\p{N}_]*/gu;

const declaration = (prefix: string, namespace: string): string => `${prefix}: <${namespace}>`;

export function completeSparql(context: CompletionContext): CompletionResult | null {
  if (/comment|string/.test(syntaxTree(context.state).resolveInner(context.pos, -1).name)) {
    return null;
  }
  const query = context.state.doc.toString();
  const token = context.matchBefore(/[^\s{}(),;|^!=*+]*/);
  if (!token || (!token.text && !context.explicit) || token.text.startsWith('<')) return null;

  const variable = /[?$][^?$./]*$/.exec(token.text);
  if (variable) {
    const from = token.from + variable.index;
    return { from, options: variables(query, from, variable[0][0]) };
  }
  const word = /(?:^|[/.])([a-z]*:?)$/i.exec(token.text)?.[1];
  if (word === undefined || (!word && !context.explicit)) return null;
  const declaring = context.matchBefore(/PREFIX\s+[a-z]*:?/i);
  return {
    from: context.pos - word.length,
    options: declaring ? declarations(query) : [...prefixes(query), ...KEYWORDS],
  };
}

/** The query's variables, but for the one being typed at `position`. */
function variables(query: string, position: number, sigil: string): Completion[] {
  const others = [...query.matchAll(VARIABLE)].filter(({ index }) => index !== position);
  const names = new Set(others.map(([name]) => name.slice(1)).filter(Boolean));
  return [...names].map((name) => ({ label: sigil + name }));
}

function undeclared(query: string): [string, string][] {
  const declared = declaredPrefixes(query);
  return [...WELL_KNOWN_PREFIXES].filter(([prefix]) => !declared.has(prefix));
}

function declarations(query: string): Completion[] {
  return undeclared(query).map(([prefix, namespace]) => ({
    label: `${prefix}:`,
    detail: namespace,
    apply: declaration(prefix, namespace),
  }));
}

/** Choosing a well-known prefix also declares it. */
function prefixes(query: string): Completion[] {
  const own = [...declaredPrefixes(query)].map(([prefix, namespace]): Completion => ({
    label: `${prefix}:`,
    detail: namespace,
    boost: 1,
  }));
  const known = undeclared(query).map(([prefix, namespace]): Completion => ({
    label: `${prefix}:`,
    detail: namespace,
    apply(view, { label }, from, to) {
      const line = `PREFIX ${declaration(prefix, namespace)}\n`;
      view.dispatch({
        changes: [
          { from: 0, insert: line },
          { from, to, insert: label },
        ],
        selection: { anchor: line.length + from + label.length },
      });
    },
  }));
  return [...own, ...known];
}
