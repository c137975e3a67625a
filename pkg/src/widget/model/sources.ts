import type { Source, SourceOptions, SourceType } from '../../api/options.js';

export function toOptions(source: Source): SourceOptions {
  return typeof source === 'string' ? { value: source } : { ...source };
}

/** Reads `url` or `type@url`. An unknown type is kept, for the engine to refuse by name. */
export function parseSource(text: string): SourceOptions {
  const typed = /^(\w+)@(.+)$/s.exec(text);
  return typed ? { type: typed[1] as SourceType, value: typed[2] } : { value: text };
}

/** Writes what `parseSource` reads, leaving out credentials and every other option. */
export function formatSource({ type, value }: SourceOptions): string {
  return (type ? `${type}@` : '') + publicUrl(value);
}

/** Only a URL that is plainly relative: `example.org/sparql` is a mistake to be reported. */
export function resolveSource(source: SourceOptions, base: string): SourceOptions {
  const relative = source.type !== 'serialized' && /^\.{0,2}\//.test(source.value);
  return relative && URL.canParse(source.value, base)
    ? { ...source, value: new URL(source.value, base).href }
    : source;
}

/** The URL in its normal form, without a user name or password. */
export function publicUrl(value: string): string {
  if (!URL.canParse(value)) return value.trim();
  const url = new URL(value);
  url.username = url.password = '';
  return url.href;
}

/** What the engine's reports call each source. */
export function reportedUrls(sources: readonly SourceOptions[]): string[] {
  return sources.map(({ type, value }, index) =>
    type === 'serialized' ? `serialized:${index + 1}` : publicUrl(value),
  );
}

export function isWebUrl(text: string): boolean {
  return /^https?:\/\//i.test(text) && URL.canParse(text);
}
