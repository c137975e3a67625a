// Checks the user's options, and puts them in the shape of `crate/src/model/options.rs`.
import { LdfedError, type ErrorCode } from '../api/error.js';
import type {
  EngineOptions,
  PlannerPreset,
  PlannerSwitches,
  QueryContext,
  Source,
} from '../api/options.js';

const PAPER = { adaptive: false, polymorphicBindJoin: false };
const PRESETS: Record<PlannerPreset, PlannerSwitches> = {
  adaptive: {},
  baseline: { ...PAPER, decomposer: false },
  decomposer: PAPER,
  'decomposer+pruning': { ...PAPER, pruning: true },
  'decomposer+pruning+pbj': { adaptive: false, pruning: true },
};
const SWITCHES = ['decomposer', 'polymorphicBindJoin', 'adaptive', 'pruning', 'localityGrouping'];
const CREDENTIALS = ['omit', 'same-origin', 'include'];
/** Counts are 32 bits wide in the engine; `Infinity` becomes this. */
const LARGEST = 2 ** 32 - 1;

type Settings = Record<string, unknown>;

/** Reads the fields of one options object. */
class Fields {
  readonly settings: Settings = {};

  constructor(
    readonly given: object,
    readonly place = '',
    readonly code: ErrorCode = 'INVALID_OPTION',
  ) {
    if (typeof given !== 'object' || given === null) this.refuse('the options must be an object');
  }

  refuse(problem: string): never {
    throw new LdfedError({ code: this.code, message: this.place + problem });
  }

  /** `convert` gives undefined for a value that is not `expected`. */
  take(name: string, expected: string, convert: (value: unknown) => unknown, as = name): this {
    const value = (this.given as Settings)[name];
    if (value !== undefined && value !== null) {
      this.settings[as] = convert(value) ?? this.refuse(`${name} must be ${expected}`);
    }
    return this;
  }

  counts(least: number, ...names: string[]): this {
    const convert = (value: unknown): number | undefined =>
      typeof value === 'number' && value >= least ? Math.min(Math.ceil(value), LARGEST) : undefined;
    for (const name of names) this.take(name, `a number, at least ${least}`, convert);
    return this;
  }

  text(name: string, as = name): this {
    return this.take(name, 'a string', textOf, as);
  }

  texts(name: string, as = name): this {
    const convert = (value: unknown): unknown => {
      const texts = [value].flat().map(textOf);
      return texts.includes(undefined) ? undefined : texts;
    };
    return this.take(name, 'a string or an array of strings', convert, as);
  }
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' || value instanceof URL ? String(value) : undefined;
}

function documentOf(value: unknown): string | undefined {
  if (!(value instanceof Uint8Array)) return textOf(value);
  const marks: Record<number, string> = { 0xff: 'utf-16le', 0xfe: 'utf-16be' };
  try {
    return new TextDecoder(marks[value[0]], { fatal: true }).decode(value);
  } catch {
    return undefined;
  }
}

function headersOf(value: unknown): [string, string][] | undefined {
  if (!(value instanceof Object)) return undefined;
  const pairs = Symbol.iterator in value ? [...(value as Headers)] : Object.entries(value);
  return pairs.map(([name, text]) => [String(name), String(text)]);
}

function sourceSettings(source: Source, index: number): Settings {
  const given = source instanceof Object && !(source instanceof URL) ? source : { value: source };
  const fields = new Fields(given, `Source ${index + 1}: `, 'INVALID_SOURCE')
    .take('value', 'a URL or, for a serialized source, the document as text or UTF-8', documentOf)
    .text('type')
    .text('mediaType')
    .text('baseIRI', 'baseIri')
    .texts('defaultGraph', 'defaultGraphs')
    .take('headers', 'an object of names and values', headersOf)
    .take('credentials', CREDENTIALS.join(' or '), (mode) => CREDENTIALS.find((m) => m === mode))
    .counts(1, 'blockSize', 'pageSize', 'concurrency');
  if (!('value' in fields.settings)) fields.refuse('it must be a URL, or an object with a value');
  return fields.settings;
}

function plannerSettings(planner: unknown): PlannerSwitches | undefined {
  if (typeof planner === 'string') {
    return Object.hasOwn(PRESETS, planner) ? PRESETS[planner as PlannerPreset] : undefined;
  }
  const fields = new Fields(planner as object, 'planner: ');
  for (const name of Object.keys(fields.given)) {
    if (!SWITCHES.includes(name)) fields.refuse(`${name} is not one of ${SWITCHES.join(', ')}`);
    fields.take(name, 'true or false', (value) => (typeof value === 'boolean' ? value : undefined));
  }
  return fields.settings;
}

export function querySettings(context: QueryContext): Settings {
  const limits = (value: unknown): Settings =>
    new Fields(value as object, 'limits: ').counts(
      1,
      'queryBytes',
      'sources',
      'responseBytes',
      'memoryBytes',
    ).settings;
  const instant = (value: unknown): string | undefined =>
    value instanceof Date && !Number.isNaN(value.getTime()) ? value.toISOString() : undefined;
  const fields = new Fields(context);
  if (context.sources !== undefined && !Array.isArray(context.sources)) {
    throw new LdfedError({ code: 'INVALID_SOURCE', message: 'sources must be an array' });
  }
  for (const name of ['fetch', 'onWarning'] as const) {
    if (context[name] && typeof context[name] !== 'function')
      fields.refuse(`${name} must be a function`);
  }
  return fields
    .take('sources', 'an array', (sources) => Array.from(sources as Source[], sourceSettings))
    .text('baseIRI', 'baseIri')
    .take('lenient', 'true or false', Boolean)
    .counts(1, 'httpTimeout')
    .counts(0, 'httpRetryCount', 'httpRetryDelay')
    .take('queryTimestamp', 'a Date', instant)
    .take(
      'planner',
      `an object of switches, or one of ${Object.keys(PRESETS).join(', ')}`,
      plannerSettings,
    )
    .texts('serviceOrigins')
    .take('limits', 'an object', limits).settings;
}

export function engineSettings(options: EngineOptions): Settings {
  return new Fields(options).counts(1, 'concurrency').counts(0, 'cacheTtl', 'cacheSize').settings;
}
