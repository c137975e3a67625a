/** The query written inside the element: in a data block, or else as its text. */
export function queryInside(element: Element): string {
  const block = element.querySelector(':scope > script[type="application/sparql-query"]');
  return dedent((block ?? element).textContent ?? '');
}

/** Removes the indentation that the text has for the sake of the HTML around it. */
function dedent(text: string): string {
  const lines = text.trimEnd().split('\n');
  const first = lines.findIndex((line) => line.trim());
  const margin = /^[ \t]*/.exec(lines[first] ?? '')?.[0] ?? '';
  return lines
    .slice(first)
    .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line))
    .join('\n');
}

/** Resolves once the parser has added an element's children, and scripts have set it up. */
export function markupParsed(): Promise<unknown> {
  if (document.readyState !== 'loading') return Promise.resolve();
  return new Promise((resolve) =>
    document.addEventListener('DOMContentLoaded', resolve, { once: true }),
  );
}
