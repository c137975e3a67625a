import type { SourceOptions } from '../../pkg/src/api/options.js';
import { parseSource } from '../../pkg/src/widget/model/sources.js';
import type { Example, Presets } from './presets.js';

/** From this width on the lists stand beside the query, as in style.css. */
const wide = matchMedia('(width >= 66rem)');

interface Handlers {
  onExample(example: Example): void;
  onSource(source: SourceOptions): void;
}

/** Fills `nav`, and returns a function that marks the example and the sources in use. */
export function buildSidebar(
  nav: HTMLElement,
  presets: Presets,
  { onExample, onSource }: Handlers,
): (example: Example | undefined, sources: SourceOptions[]) => void {
  const examples = new Map<Example, HTMLElement>();
  for (const { name, examples: members } of presets.groups) {
    const list = addList(nav, name);
    for (const example of members) {
      const button = addButton(list, example.title, () => {
        onExample(example);
        if (wide.matches) return;
        const details = list.closest('details')!;
        details.open = false;
        details.querySelector('summary')!.focus();
      });
      examples.set(example, button);
    }
  }

  const sources = new Map<string, HTMLElement>();
  const list = presets.sources.length > 0 ? addList(nav, 'Public sources') : undefined;
  for (const preset of presets.sources) {
    const source = parseSource(preset.source);
    sources.set(
      source.value,
      addButton(list!, preset.name, () => onSource(source)),
    );
  }

  return (current, chosen) => {
    for (const [example, button] of examples) {
      button.setAttribute('aria-current', String(example === current));
    }
    for (const [url, button] of sources) {
      button.setAttribute('aria-pressed', String(chosen.some(({ value }) => value === url)));
    }
  };
}

function append<Tag extends keyof HTMLElementTagNameMap>(
  parent: HTMLElement,
  tag: Tag,
): HTMLElementTagNameMap[Tag] {
  return parent.appendChild(document.createElement(tag));
}

function addList(nav: HTMLElement, name: string): HTMLElement {
  const details = append(nav, 'details');
  details.open = wide.matches;
  wide.addEventListener('change', () => (details.open = wide.matches));
  append(details, 'summary').textContent = name;
  return append(details, 'ul');
}

function addButton(list: HTMLElement, label: string, onClick: () => void): HTMLElement {
  const button = append(append(list, 'li'), 'button');
  button.textContent = label;
  button.onclick = onClick;
  return button;
}
