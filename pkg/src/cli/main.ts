#!/usr/bin/env node
import { createRequire } from 'node:module';
import type { QueryContext } from '../api/options.js';
import { LdfedError, QueryEngine } from '../index.js';
import {
  type Arguments,
  type Format,
  HELP,
  MEDIA_TYPES,
  UsageError,
  oneOf,
  parseArguments,
} from './arguments.js';
import { readQuery, readSources, withPaths } from './input.js';
import { Terminal } from './terminal.js';

const EXIT = { complete: 0, failed: 1, usage: 2, incomplete: 3 };

/** The first of each is the default. */
const TABLE_FORMATS: Format[] = ['tsv', 'csv', 'json', 'xml'];
const GRAPH_FORMATS: Format[] = ['turtle', 'ntriples'];

type Query = string | Uint8Array;

const engine = new QueryEngine();
const terminal = new Terminal();

function version(): string {
  return createRequire(import.meta.url)('../../package.json').version;
}

async function printPlan(query: Query, context: QueryContext, args: Arguments): Promise<void> {
  const asJson = oneOf('With --explain, --format', args.format, ['json']);
  const { data } = await engine.explain(query, context, 'physical-json');
  await terminal.write(asJson ? JSON.stringify(data, null, 2) : data.text);
}

async function printAnswer(query: Query, context: QueryContext, args: Arguments): Promise<void> {
  const result = await engine.query(query, context);
  const formats = result.resultType === 'quads' ? GRAPH_FORMATS : TABLE_FORMATS;
  const format = oneOf('For this form of query, --format', args.format, formats) ?? formats[0];
  if (args.progress) terminal.showProgress(() => result.progress());
  const { data } = await engine.resultToString(result, MEDIA_TYPES[format]);
  for await (const text of data) await terminal.write(text);
}

async function run(args: Arguments): Promise<number> {
  if (args.help || args.version) {
    await terminal.write(args.help ? HELP : version());
    return EXIT.complete;
  }
  const sources = await readSources(args);
  const query = await readQuery(args);

  const warnings = new Set<string>();
  const context: QueryContext = {
    sources,
    baseIRI: args.base,
    lenient: args.lenient,
    httpTimeout: args.timeout,
    planner: args.planner,
    onWarning: ({ code, message }) => warnings.add(`${code}: ${withPaths(message, sources)}`),
  };
  try {
    await (args.explain ? printPlan : printAnswer)(query, context, args);
  } catch (error) {
    if (!(error instanceof LdfedError)) throw error;
    terminal.tell(`${error.code}: ${withPaths(error.message, sources)}`);
    return EXIT.failed;
  }
  for (const warning of warnings) terminal.tell(`the answer may be incomplete. ${warning}`);
  return warnings.size > 0 ? EXIT.incomplete : EXIT.complete;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen all that it wants.
  const isClosedPipe = error.code === 'EPIPE';
  if (isClosedPipe) terminal.finish();
  else terminal.tell(`Cannot write the answer: ${error.message}`);
  process.exit(isClosedPipe ? EXIT.complete : EXIT.failed);
});

try {
  process.exitCode = await run(parseArguments(process.argv.slice(2)));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  terminal.tell(error.message);
  process.exitCode = EXIT.usage;
} finally {
  terminal.finish();
}
