import 'ldfed/widget';
import type { SourceOptions } from '../../pkg/src/api/options.js';
import type {} from '../../pkg/src/widget/index.js';
import { parseSource } from '../../pkg/src/widget/model/sources.js';
import { loadPresets, type Example } from './presets.js';
import { fromFragment, toFragment, type Form } from './share-link.js';
import { buildSidebar } from './sidebar.js';

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const widget = document.querySelector('ldfed-query')!;

let example: Example | undefined;
let markSidebar: ReturnType<typeof buildSidebar> | undefined;

function setHeading(title: string, description: string): void {
  byId('title').textContent = title;
  byId('description').textContent = description;
}

/** Fills in the form. Nothing is run: that is left to the user. */
function fill(form: Form, from?: Example): void {
  widget.clear();
  Object.assign(widget, form);
  example = from;
  onFormChanged();
}

function onFormChanged(): void {
  byId('shared').hidden = true;
  markSidebar?.(example, widget.sources);
}

function showExample(chosen: Example): void {
  const sources = chosen.sources.map(parseSource);
  fill({ query: chosen.query, sources, pruning: false, lenient: false }, chosen);
  setHeading(chosen.title, chosen.description);
  history.replaceState(null, '', location.pathname + location.search);
}

function toggleSource(source: SourceOptions): void {
  const others = widget.sources.filter(({ value }) => value !== source.value);
  widget.sources = others.length < widget.sources.length ? others : [...others, source];
  onFormChanged();
}

/** Tells whether the address is a share link. */
function openLink(): boolean {
  try {
    const form = fromFragment(location.hash);
    if (!form) return false;
    fill(form);
    setHeading('Query from a link', 'Look over the query and its sources, then press Run.');
  } catch (error) {
    setHeading('This link cannot be read', (error as Error).message);
  }
  return true;
}

/** Keeps the form in the address, so that a reload does not lose it. */
function remember(): void {
  history.replaceState(null, '', toFragment(widget));
}

async function share(): Promise<void> {
  remember();
  const link = byId<HTMLInputElement>('link');
  byId('shared').hidden = false;
  link.value = location.href;
  link.focus();
  link.select();
  try {
    await navigator.clipboard.writeText(link.value);
    byId('copied').textContent = 'Copied';
  } catch {
    byId('copied').textContent = 'Copy this link';
  }
}

const theme = byId<HTMLSelectElement>('theme');
function applyTheme(): void {
  document.documentElement.dataset.theme = widget.theme = theme.value as typeof widget.theme;
}

theme.addEventListener('change', applyTheme);
// A browser may restore the choice after a reload.
addEventListener('pageshow', applyTheme);
byId('share').addEventListener('click', share);
widget.addEventListener('ldfed-change', onFormChanged);
widget.addEventListener('ldfed-start', () => {
  if (widget.query !== example?.query) remember();
});
addEventListener('hashchange', openLink);

const linked = openLink();
try {
  const presets = await loadPresets();
  markSidebar = buildSidebar(byId('presets'), presets, {
    onExample: showExample,
    onSource: toggleSource,
  });
  markSidebar(example, widget.sources);
  const first = presets.groups[0]?.examples[0];
  if (first && !linked && !widget.query) showExample(first);
} catch (error) {
  if (!linked) setHeading('Your query', `There are no examples: ${(error as Error).message}`);
}
