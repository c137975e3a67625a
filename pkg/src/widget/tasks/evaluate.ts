import type { QueryEngine } from '../../index.js';
import { TRIPLE_COLUMNS, type Row } from '../model/answer.js';
import { Outbox } from './outbox.js';
import type { Job, TaskResults } from './protocol.js';
import { fromRdf } from './terms.js';

type Ending = TaskResults['evaluate'];

/** Parses the query and sends no request. */
export function prepare(
  engine: QueryEngine,
  { query, sources, lenient, pruning }: Job,
): ReturnType<QueryEngine['query']> {
  // The page reads warnings from the reports. Without a listener, an incomplete ASK would reject.
  const onWarning = (): void => {};
  return engine.query(query, { sources, lenient, planner: { pruning }, onWarning });
}

export async function evaluate(engine: QueryEngine, job: Job, port: MessagePort): Promise<Ending> {
  const result = await prepare(engine, job);
  const { resultType } = result;
  const outbox = new Outbox(port, result);

  async function forward<T>(items: AsyncIterable<T>, toRow: (item: T) => Row): Promise<Ending> {
    outbox.sendSnapshot();
    let count = 0;
    for await (const item of items) {
      if (++count > job.maxRows) return 'row-limit';
      await outbox.add(toRow(item));
    }
    return 'exhausted';
  }

  try {
    if (resultType === 'boolean') {
      outbox.send({ type: 'head', resultType, columns: [] });
      outbox.send({ type: 'boolean', value: await result.execute() });
      return 'exhausted';
    }
    if (resultType === 'quads') {
      outbox.send({ type: 'head', resultType, columns: TRIPLE_COLUMNS });
      return await forward(await result.execute(), ({ subject, predicate, object }) =>
        [subject, predicate, object].map(fromRdf),
      );
    }
    const { variables } = await result.metadata();
    const columns = variables.map(({ value }) => value);
    outbox.send({ type: 'head', resultType, columns });
    return await forward(await result.execute(), (bindings) =>
      columns.map((name) => fromRdf(bindings.get(name))),
    );
  } finally {
    outbox.close();
  }
}
