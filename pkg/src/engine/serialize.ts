import type * as RDF from '@rdfjs/types';
import { Serializer } from '../../generated/ldfed.js';
import { LdfedError } from '../api/error.js';
import { encode, type Cells } from './batch.js';
import { attempt } from './failure.js';
import { MEDIA_TYPES, type Writable } from './formats.js';
import { Stream } from './stream.js';

const BATCH_ROWS = 1000;

export function serialize(result: Writable, requested?: string): Stream<string> {
  const offered = MEDIA_TYPES[result.resultType === 'quads' ? 'graphs' : 'solutions'];
  const mediaType = requested?.split(';')[0].trim().toLowerCase() ?? offered[0];
  if (!offered.includes(mediaType)) {
    const message = `This result cannot be written as ${mediaType}, only as ${offered.join(', ')}`;
    throw new LdfedError({ code: 'UNSUPPORTED', message });
  }
  let rows: unknown;
  const texts = write(result, mediaType, (started) => (rows = started));
  return new Stream({
    pull: async () => {
      const { done, value } = await texts.next();
      return done ? undefined : [value].filter(Boolean);
    },
    cancel: () => {
      // The generator may be waiting for a row, and would not hear of its end before that comes.
      if (rows instanceof Stream) rows.destroy();
      texts.return().catch(() => {});
    },
  });
}

async function* write(
  result: Writable,
  mediaType: string,
  onStart: (rows: unknown) => void,
): AsyncGenerator<string, void> {
  if (result.resultType === 'boolean') {
    const answer = await result.execute();
    yield attempt(() => Serializer.boolean(mediaType, answer));
    return;
  }
  const variables = result.resultType === 'bindings' ? (await result.metadata()).variables : [];
  const cells = (row: RDF.Bindings | RDF.Quad): Cells =>
    'termType' in row ? [row.subject, row.predicate, row.object] : variables.map((v) => row.get(v));
  const rows = await result.execute();
  onStart(rows);
  const serializer = attempt(
    () =>
      new Serializer(
        mediaType,
        variables.map(({ value }) => value),
      ),
  );
  let batch: Cells[] = [];
  for await (const row of rows) {
    batch.push(cells(row));
    // What has arrived is written before waiting for more.
    while (rows instanceof Stream && batch.length < BATCH_ROWS) {
      const next = rows.read() as typeof row | null;
      if (next === null) break;
      batch.push(cells(next));
    }
    if (rows instanceof Stream || batch.length >= BATCH_ROWS) {
      yield attempt(() => serializer.write(...encode(batch)));
      batch = [];
    }
  }
  yield attempt(() => serializer.write(...encode(batch)) + serializer.finish());
}
