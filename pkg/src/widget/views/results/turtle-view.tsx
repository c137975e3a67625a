import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Answer } from '../../model/answer.js';
import { TURTLE } from '../../model/formats.js';
import { exportAnswer } from '../../run/export.js';
import type { Run } from '../../run/run.js';
import { formatNumber } from '../format.js';

const PREVIEW_TRIPLES = 1000;

export function TurtleView({ run, answer }: { run: Run; answer: Answer }): VNode {
  const [written, setWritten] = useState<{ answer: Answer; text: string }>();
  const ready = run.status !== 'running' || answer.rows.length >= PREVIEW_TRIPLES;

  useEffect(() => {
    if (!ready) return;
    let current = true;
    void exportAnswer({ ...answer, rows: answer.rows.slice(0, PREVIEW_TRIPLES) }, TURTLE)
      .then((blob) => blob.text(), String)
      .then((text) => current && setWritten({ answer, text }));
    return () => void (current = false);
  }, [answer, ready]);

  if (written?.answer !== answer) return <p class="empty">Writing Turtle…</p>;
  return (
    <>
      <pre class="turtle" role="group" aria-label="Turtle" tabIndex={0}>
        {written.text}
      </pre>
      {answer.rows.length > PREVIEW_TRIPLES && (
        <p class="cell-detail">
          These are the first {formatNumber(PREVIEW_TRIPLES)} triples. The download has them all.
        </p>
      )}
    </>
  );
}
