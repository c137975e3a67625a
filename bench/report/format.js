/** Three significant digits, or all the digits of a larger number. */
export function figure(number) {
  const digits = number >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return number.toLocaleString('en', digits);
}

export const duration = (ms) => (ms < 1000 ? `${Math.round(ms)} ms` : `${figure(ms / 1000)} s`);

export const size = (bytes) =>
  bytes < 1e6 ? `${figure(bytes / 1e3)} kB` : `${figure(bytes / 1e6)} MB`;

export const met = (isMet) => (isMet ? 'yes' : '**no**');

/** A Markdown table whose first `textColumns` columns are aligned left, and the rest right. */
export function table(head, rows, textColumns = 1) {
  const rule = head.map((_, column) => (column < textColumns ? '---' : '--:'));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function verdict({ timedOut, error, fault }) {
  if (timedOut) return 'timed out';
  if (error) return 'failed';
  return fault ? 'not exact' : 'exact';
}

/** One line for each run as it ends, on standard error. */
export function printRun(label, run) {
  const cells = [
    duration(run.time).padStart(8),
    `first ${duration(run.firstRow).padStart(7)}`,
    `${run.requests} requests`.padStart(14),
    `${run.roundTrips} trips`.padStart(10),
    size(run.bytes).padStart(9),
    `${run.size} rows`.padStart(10),
    verdict(run),
  ];
  console.error(label.padEnd(64), ...cells);
}

export function printFault({ fault }) {
  if (fault) console.error(fault.replace(/^/gm, '    '));
}
