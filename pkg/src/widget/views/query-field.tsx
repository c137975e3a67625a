import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ErrorDetails } from '../../api/error.js';
import type { Editor } from '../editor/editor.js';
import type { Run } from '../run/run.js';
import type { Job } from '../tasks/protocol.js';
import type { Actions } from './actions.js';

const CHECK_DELAY_MS = 600;

interface Props {
  job: Job;
  run?: Run;
  readOnly: boolean;
  actions: Actions;
}

/** A plain text area until the field comes into view and CodeMirror has loaded. */
export function QueryField({ job: { query }, run, readOnly, actions }: Props): VNode {
  const host = useRef<HTMLDivElement>(null);
  const hadFocus = useRef(false);
  const [editor, setEditor] = useState<Editor>();
  const [edited, setEdited] = useState(false);
  const [checked, setChecked] = useState<{ query: string; error?: ErrorDetails }>();

  function onEdit(text: string): void {
    setEdited(true);
    actions.edit({ query: text });
  }

  useEffect(() => {
    const parent = host.current!;
    let created: Editor | undefined;
    const observer = new IntersectionObserver(async (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      const { Editor } = await import('../editor/editor.js');
      if (!parent.isConnected) return;
      hadFocus.current = parent.parentElement!.matches(':focus-within');
      setEditor((created = new Editor(parent, onEdit)));
    });
    observer.observe(parent);
    return () => {
      observer.disconnect();
      created?.destroy();
    };
  }, []);

  // Only an edit is checked, so that a widget which is merely looked at loads no engine.
  useEffect(() => {
    if (!edited || !query.trim()) return;
    const check = async (): Promise<void> =>
      setChecked({ query, error: await actions.check(query) });
    const timer = setTimeout(check, CHECK_DELAY_MS);
    return () => clearTimeout(timer);
  }, [query, edited]);

  const ran = run?.job.query === query;
  const found = checked?.query === query ? checked.error : undefined;
  const error = (ran ? run.error : undefined) ?? found;

  useLayoutEffect(() => editor?.setQuery(query), [editor, query]);
  useLayoutEffect(() => editor?.setReadOnly(readOnly), [editor, readOnly]);
  useLayoutEffect(() => editor?.setError(error), [editor, error]);
  useLayoutEffect(() => {
    if (hadFocus.current) editor?.focus();
  }, [editor]);

  return (
    <div class="query" part="editor">
      <div class="editor" ref={host} />
      {!editor && (
        <textarea
          aria-label="SPARQL query"
          spellcheck={false}
          readOnly={readOnly}
          value={query}
          onInput={(event) => onEdit(event.currentTarget.value)}
        />
      )}
      {!ran && found?.line && (
        <p class="query-problem" title={found.message}>
          {found.message}
        </p>
      )}
    </div>
  );
}
