import { duration, figure } from './format.js';

const SERIES = [
  { engine: 'ldfed', label: 'ldfed', colour: '#0b63ce' },
  { engine: 'comunica', label: 'Comunica', colour: '#d9730d' },
];
const PANELS = [
  { title: 'Total time', metric: 'time', tick: duration },
  { title: 'Time to first row', metric: 'firstRow', tick: duration },
  { title: 'Requests', metric: 'requests', tick: figure },
];
const [LABEL_WIDTH, PANEL_WIDTH, PANEL_GAP, TOP, ROW] = [200, 200, 44, 72, 19];

const text = (x, y, content, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;
const line = (x1, y1, x2, y2, colour) =>
  `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke="${colour}"/>`;
const dot = (x, y, colour, hollow) =>
  `<circle cx="${x}" cy="${y}" r="4" stroke="${colour}" stroke-width="1.5" fill="${hollow ? '#fff' : colour}"/>`;

/** An SVG dot plot of both engines on each case, grouped by layout, on logarithmic axes. */
export function chart(cases) {
  const labels = [];
  const nextY = () => TOP + ROW * labels.length;
  const rows = cases.map((row, index) => {
    if (row.layout !== cases[index - 1]?.layout) {
      labels.push(text(12, nextY() + 4, row.layout, 'font-weight="bold"'));
    }
    const y = nextY();
    labels.push(text(22, y + 4, row.name));
    return { ...row, y };
  });
  const [width, height] = [LABEL_WIDTH + PANELS.length * (PANEL_WIDTH + PANEL_GAP), nextY() + 24];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12" fill="#1f2328">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...legend(),
    ...labels,
    ...PANELS.flatMap((each, index) =>
      panel(each, rows, LABEL_WIDTH + index * (PANEL_WIDTH + PANEL_GAP)),
    ),
    '</svg>\n',
  ].join('\n');
}

function legend() {
  const entries = [
    ...SERIES,
    { label: 'stopped at the time limit', colour: '#59636e', hollow: true },
  ];
  return entries.flatMap(({ label, colour, hollow }, index) => [
    dot(LABEL_WIDTH + 100 * index, 18, colour, hollow),
    text(LABEL_WIDTH + 100 * index + 10, 22, label),
  ]);
}

function panel({ title, metric, tick }, rows, left) {
  const exponent = (run) => Math.log10(Math.max(1, run[metric]));
  const all = rows.flatMap(({ runs }) => SERIES.map(({ engine }) => exponent(runs[engine])));
  const low = Math.floor(Math.min(...all));
  const high = Math.max(low + 1, Math.ceil(Math.max(...all)));
  const x = (power) => (left + (PANEL_WIDTH * (power - low)) / (high - low)).toFixed(1);
  const bottom = rows.at(-1).y + ROW / 2;

  const grid = Array.from({ length: high - low + 1 }, (_, step) => low + step).flatMap((power) => [
    line(x(power), TOP - 8, x(power), bottom, '#e4e7eb'),
    text(x(power), bottom + 16, tick(10 ** power), 'text-anchor="middle" font-size="11"'),
  ]);
  const marks = rows.flatMap(({ runs, y }) => {
    const [first, second] = SERIES.map(({ engine }) => x(exponent(runs[engine])));
    return [
      line(first, y, second, y, '#a8b1bb'),
      ...SERIES.map(({ engine, colour }) =>
        dot(x(exponent(runs[engine])), y, colour, runs[engine].timedOut),
      ),
    ];
  });
  return [text(left, TOP - 18, title, 'font-weight="bold"'), ...grid, ...marks];
}
