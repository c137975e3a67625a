import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Answer } from '../../model/answer.js';
import { FORMATS, type Format } from '../../model/formats.js';
import { exportAnswer } from '../../run/export.js';
import type { Run } from '../../run/run.js';

const BLOB_LIFETIME_MS = 60_000;

export function Downloads({ run, answer }: { run: Run; answer: Answer }): VNode | null {
  const [busy, setBusy] = useState<Format>();
  const [failure, setFailure] = useState<{ run: Run; message: string }>();
  const answered = answer.rows.length > 0 || answer.boolean !== undefined;
  if (!answered && run.status !== 'complete') return null;

  async function download(format: Format): Promise<void> {
    if (busy) return;
    // The name says what the file's format cannot.
    const name = run.status === 'complete' ? 'results' : 'results-incomplete';
    setBusy(format);
    setFailure(undefined);
    try {
      save(await exportAnswer(answer, format), `${name}.${format.extension}`);
    } catch (error) {
      setFailure({ run, message: (error as Error).message });
    } finally {
      setBusy(undefined);
    }
  }

  return (
    <div class="downloads">
      <span class="hint">Download</span>
      {FORMATS[answer.resultType].map((format) => (
        <button
          type="button"
          aria-label={`Download ${format.name}`}
          aria-disabled={busy !== undefined}
          onClick={() => download(format)}
        >
          {format.name}
        </button>
      ))}
      {failure?.run === run && <p role="alert">{failure.message}</p>}
    </div>
  );
}

function save(blob: Blob, name: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), BLOB_LIFETIME_MS);
}
