import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { relative } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { SourceOptions, SourceType } from '../api/options.js';
import { type Arguments, UsageError } from './arguments.js';

/** Bytes are left for the engine to decode. */
export async function readQuery({ query, file }: Arguments): Promise<string | Uint8Array> {
  if (query !== undefined) return query;
  if (file !== undefined && file !== '-') return readBytes(file);
  const isTyped = process.stdin.isTTY && file === undefined;
  const piped = isTyped ? undefined : await buffer(process.stdin);
  if (piped?.length) return piped;
  throw new UsageError('Give a query with --query, --file or standard input. See ldfed --help.');
}

/** A file that is named twice is one source, or its blank nodes would be doubled. */
export async function readSources({ sources }: Arguments): Promise<SourceOptions[]> {
  const all = await Promise.all(sources.map(readSource));
  return all.filter(
    ({ baseIRI }, index) => !baseIRI || all.findIndex((s) => s.baseIRI === baseIRI) === index,
  );
}

/** The engine names a document given as text by its position. This puts the path in its place. */
export function withPaths(message: string, sources: SourceOptions[]): string {
  return message.replace(/serialized:(\d+)/g, (name, position) => {
    const file = sources[position - 1]?.baseIRI;
    return file ? relative('', fileURLToPath(file)) : name;
  });
}

/** Turns `URL`, `TYPE@URL` or a path into a source. The engine checks the URL and the type. */
async function readSource(argument: string): Promise<SourceOptions> {
  const text = argument.trim();
  if (existsSync(argument)) return readDocument(argument);
  if (text.startsWith('file://')) return readDocument(fileURLToPath(text));

  const [, type, value] = /^(?:(\w+)@)?([a-z]+:\/\/.*)$/is.exec(text) ?? [];
  if (value) return { type: type as SourceType | undefined, value };
  throw new UsageError(
    /[{<]/.test(text)
      ? 'An argument looks like a query. Put --query before it.'
      : `The source "${text}" is neither a file nor a URL that starts with http:// or https://.`,
  );
}

async function readDocument(path: string): Promise<SourceOptions> {
  const bytes = await readBytes(path);
  return { type: 'serialized', value: decode(bytes, path), baseIRI: pathToFileURL(path).href };
}

async function readBytes(path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${(error as Error).message}`);
  }
}

const ENCODING_BY_MARK: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };

function decode(bytes: Buffer, path: string): string {
  const start = bytes.toString('hex', 0, 2);
  if (start === '1f8b') throw new UsageError(`${path} is compressed. Unpack it with gunzip.`);
  try {
    return new TextDecoder(ENCODING_BY_MARK[start] ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new UsageError(`${path} is neither UTF-8 nor UTF-16 with a byte-order mark.`);
  }
}
