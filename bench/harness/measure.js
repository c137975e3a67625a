import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { printTrace } from '../report/trace.js';
import { roundTrips, sum } from './metrics.js';

/** Noise matters little to a run longer than this, so it is not repeated. */
const SHORT_RUN = 2_000;

/**
 * Times one job on one engine, with requests and bytes as counted at `servers`. A short run is
 * made `options.repeat` times and the median one is given, unless one of them has a fault.
 * `faultOf(outcome)` says what is wrong with a finished answer, if anything.
 */
export async function measure({ browser, options }, { engine, servers, faultOf, ...job }) {
  const sources = servers.map(({ source }) => source);
  const fullJob = { sources, limit: options.limit, ...job };
  const runs = [];
  do {
    const run = await runOnce(browser, engine, fullJob, servers, options);
    if (!run.timedOut) run.fault = run.error ?? faultOf(run);
    runs.push(run);
  } while (runs.length < options.repeat && runs.at(-1).time < SHORT_RUN);

  runs.sort((a, b) => a.time - b.time);
  const chosen = runs.find(({ fault }) => fault) ?? runs[runs.length >> 1];
  if (options.trace) printTrace(chosen, servers, options.width);
  return chosen;
}

async function runOnce(browser, engine, job, servers, options) {
  let start;
  const outcome = await browser.run(engine, job, async () => {
    if (options.repeat > 1 || options.write) await untilQuiet();
    for (const server of servers) server.reset();
    start = performance.now();
  });
  const log = servers
    .flatMap(({ requests }, source) => requests.map((request) => ({ ...request, source })))
    .filter((request) => request.start - start <= job.limit)
    .sort((a, b) => a.start - b.start);
  const time = outcome.timedOut ? job.limit : outcome.elapsed;
  return {
    size: 0,
    arrivals: [],
    ...outcome,
    time,
    firstRow: Math.min(outcome.arrivals?.[0] ?? time, time),
    requests: log.length,
    bytes: sum(log.map(({ bytes }) => bytes)),
    roundTrips: roundTrips(log),
    log,
  };
}

/** Waits a little for the work of loading the page, and of the run before, to die down. */
async function untilQuiet() {
  const busyTime = () => sum(cpus().map(({ times }) => times.user + times.nice + times.sys));
  for (let attempt = 0; attempt < 10; attempt++) {
    const before = busyTime();
    await sleep(50);
    if (busyTime() - before <= 10) return;
  }
}
