import { parseArgs } from 'node:util';
import type { PlannerPreset } from '../api/options.js';

/** A mistake in the command line, or a file named in it that cannot be read. */
export class UsageError extends Error {}

export const MEDIA_TYPES = {
  tsv: 'text/tab-separated-values',
  csv: 'text/csv',
  json: 'application/sparql-results+json',
  xml: 'application/sparql-results+xml',
  turtle: 'text/turtle',
  ntriples: 'application/n-triples',
};

export type Format = keyof typeof MEDIA_TYPES;

const PLANNERS: PlannerPreset[] = [
  'adaptive',
  'baseline',
  'decomposer',
  'decomposer+pruning',
  'decomposer+pruning+pbj',
];

export const HELP = `Usage: ldfed [OPTION...] [SOURCE...]

Answers one SPARQL query over the merge of the sources.

A SOURCE is a URL, TYPE@URL with a type of sparql, tpf, brtpf or file, or the
path of a Turtle, TriG, N-Triples or N-Quads file.

  -q, --query TEXT       the query
  -f, --file PATH        a file that holds the query; by default, standard input
  -t, --format NAME      tsv (default), csv, json or xml for SELECT and ASK;
                         turtle (default) or ntriples for CONSTRUCT and DESCRIBE
      --explain          print the plan without running it, as text or as json
      --lenient          go on without a source that fails
      --timeout SECONDS  how long a server may stay silent (default: 60)
      --base IRI         the base of the query's relative IRIs
      --planner NAME     adaptive (default), baseline, decomposer,
                         decomposer+pruning or decomposer+pruning+pbj
      --no-progress      show no progress on the terminal
  -h, --help             print this text
  -v, --version          print the version

Exit code: 0 complete, 1 failed, 2 wrong usage, 3 possibly incomplete.
`;

const OPTIONS = {
  query: { type: 'string', short: 'q' },
  file: { type: 'string', short: 'f' },
  format: { type: 'string', short: 't' },
  explain: { type: 'boolean' },
  lenient: { type: 'boolean' },
  timeout: { type: 'string' },
  base: { type: 'string' },
  planner: { type: 'string' },
  'no-progress': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export interface Arguments {
  sources: string[];
  query?: string;
  file?: string;
  format?: Format;
  explain?: boolean;
  lenient?: boolean;
  /** In milliseconds. */
  timeout?: number;
  base?: string;
  planner?: PlannerPreset;
  progress: boolean;
  help?: boolean;
  version?: boolean;
}

export function parseArguments(args: string[]): Arguments {
  const { values, positionals } = tokenise(args);
  if (values.query !== undefined && values.file !== undefined) {
    throw new UsageError('Give the query with --query or with --file, not both.');
  }
  return {
    ...values,
    sources: positionals,
    format: oneOf('--format', values.format?.toLowerCase(), Object.keys(MEDIA_TYPES) as Format[]),
    planner: oneOf('--planner', values.planner, PLANNERS),
    timeout: values.timeout === undefined ? undefined : milliseconds(values.timeout),
    progress: !values['no-progress'],
  };
}

function tokenise(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.split('. ')[0]}. See ldfed --help.`);
  }
}

export function oneOf<Name extends string>(
  option: string,
  given: string | undefined,
  names: Name[],
): Name | undefined {
  const name = names.find((name) => name === given);
  if (given !== undefined && !name) {
    throw new UsageError(`${option} must be one of ${names.join(', ')}, not "${given}".`);
  }
  return name;
}

function milliseconds(seconds: string): number {
  const value = Number(seconds);
  if (!Number.isFinite(value) || value <= 0) {
    throw new UsageError(`--timeout must be a positive number of seconds, not "${seconds}".`);
  }
  return Math.ceil(value * 1000);
}
