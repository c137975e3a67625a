import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SourceOptions, SourceType } from '../../api/options.js';
import { isWebUrl, parseSource } from '../model/sources.js';

export function SourceForm({ onAdd }: { onAdd(source: SourceOptions): void }): VNode {
  const [refused, setRefused] = useState(false);

  function onSubmit(event: SubmitEvent): void {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const fields = new FormData(form);
    const typed = parseSource(String(fields.get('url')).trim());
    const type = fields.get('type') as SourceType | '';
    const valid = isWebUrl(typed.value);
    setRefused(!valid);
    if (!valid) return;
    onAdd(type ? { ...typed, type } : typed);
    form.reset();
  }

  return (
    <form class="source-form" onSubmit={onSubmit}>
      <input
        name="url"
        inputMode="url"
        placeholder="https://…"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        aria-label="Source URL"
        aria-invalid={refused}
        aria-describedby={refused ? 'source-refused' : undefined}
        onInput={() => setRefused(false)}
      />
      <select name="type" aria-label="Interface">
        <option value="">Auto</option>
        <option value="sparql">SPARQL</option>
        <option value="tpf">TPF</option>
        <option value="brtpf">brTPF</option>
        <option value="file">Document</option>
      </select>
      <button type="submit">Add</button>
      {refused && (
        <p id="source-refused" role="alert">
          Give a full URL, starting with https:// or http://.
        </p>
      )}
    </form>
  );
}
