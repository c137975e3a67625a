// One page load is one run: load the engine, fetch the job, time it, and post the outcome.
import { addToChecksum } from './checksum.js';
import { ENGINES, loadEngine } from './engines.js';
import { replayingFetch } from './replay.js';

const name = new URLSearchParams(location.search).get('engine');

/** Keeps every row and its time of arrival. */
function keepingRows() {
  const [rows, arrivals] = [[], []];
  const plain = ({ termType, value, language, datatype }) => ({
    termType,
    value,
    language,
    datatype: datatype && { value: datatype.value },
  });
  const record = (row) =>
    Object.fromEntries([...row].map(([key, term]) => [key.value, plain(term)]));
  return {
    add(row, start) {
      arrivals.push(performance.now() - start);
      rows.push(row);
    },
    summary: () => ({ size: rows.length, rows: rows.map(record), arrivals }),
  };
}

/** Reads every value but keeps only a checksum, for answers too large to post. */
function summingRows(variables) {
  let [size, checksum] = [0, 0];
  const arrivals = [];
  return {
    add(row, start) {
      if (size++ === 0) arrivals.push(performance.now() - start);
      checksum = addToChecksum(
        checksum,
        variables.map((variable) => row.get(variable).value),
      );
    },
    summary: () => ({ size, checksum, arrivals }),
  };
}

async function time(engine, { query, sources, context, limit, checksumOf }) {
  const sink = checksumOf ? summingRows(checksumOf) : keepingRows();
  const fullContext = { ...context, sources: sources.map(ENGINES[name].source) };
  let stream;
  const start = performance.now();
  const ending = await new Promise((resolve) => {
    const fail = (error) => resolve({ error: String(error?.message ?? error) });
    setTimeout(() => resolve({ timedOut: true }), limit);
    engine.queryBindings(query, fullContext).then((opened) => {
      stream = opened;
      stream.on('error', fail);
      stream.on('end', () => resolve({}));
      stream.on('data', (row) => sink.add(row, start));
    }, fail);
  });
  const elapsed = performance.now() - start;
  if (ending.timedOut) stream?.destroy();
  return {
    ...ending,
    elapsed,
    ...sink.summary(),
    ...(await ENGINES[name].inspect(engine, stream)),
  };
}

async function run() {
  const engine = await loadEngine(name);
  const job = await (await fetch('/job')).json();
  if (!job.replay) return time(engine, job);

  const replayed = { ...job, context: { ...job.context, fetch: replayingFetch() } };
  await time(engine, replayed);
  const secondEngine = await loadEngine(name);
  await fetch('/job');
  return time(secondEngine, replayed);
}

const outcome = await run().catch((error) => ({ crash: String(error.stack ?? error) }));
await fetch('/outcome', { method: 'POST', body: JSON.stringify(outcome) });
