import type { Diagnostic } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import type { ErrorDetails } from '../../api/error.js';

/** Marks the word at which the engine gave up, if the error has a place in the query. */
export function toDiagnostics(doc: Text, error: ErrorDetails | undefined): Diagnostic[] {
  if (!error?.line || error.source) return [];
  const line = doc.line(Math.min(error.line, doc.lines));
  // The engine counts code points, the editor UTF-16 units.
  const offset = [...line.text].slice(0, (error.column ?? 1) - 1).join('').length;
  const wordBefore = /\S*$/.exec(line.text.slice(Math.max(0, offset - 80), offset))?.[0] ?? '';
  const wordAfter = /^\S*/.exec(line.text.slice(offset))?.[0] ?? '';
  const at = line.from + offset;
  return [
    {
      from: at - wordBefore.length,
      to: at + wordAfter.length,
      severity: 'error',
      message: error.message,
    },
  ];
}
