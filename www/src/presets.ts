export interface Example {
  title: string;
  description: string;
  /** Each as `url` or `type@url`. */
  sources: string[];
  query: string;
}

/** The contents of presets.json, which a site may replace with its own. */
export interface Presets {
  version: 1;
  groups: { name: string; examples: Example[] }[];
  sources: { name: string; source: string }[];
}

export async function loadPresets(): Promise<Presets> {
  const response = await fetch('presets.json');
  if (!response.ok) throw new Error(`presets.json gave status ${response.status}.`);
  const presets = (await response.json()) as Presets;
  if (presets.version !== 1) throw new Error('presets.json must have version 1.');
  return presets;
}
