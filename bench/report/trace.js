import { size } from './format.js';

/** Prints ldfed's plan, if there is one, and each request of a run as its server saw it. */
export function printTrace({ log, report, explanation }, servers, width) {
  console.error(`\n${explanation?.text ?? ''}\nstart   end`);
  const purposeOf = purposeFinder(report?.timeline ?? []);
  for (const request of log) {
    const { name, source } = servers[request.source];
    const since = (time) => (time ? (time - log[0].start).toFixed(0) : '').padStart(5);
    const line = [
      since(request.start),
      since(request.end),
      `${name} (${source.type})`.padEnd(23),
      purposeOf(request).padEnd(9),
      request.aborted ? 'cut' : (request.status ?? '   '),
      size(request.bytes).padStart(8),
      abridge(request.params),
    ];
    console.error(line.join(' ').slice(0, width));
  }
}

/** The engine's timeline has no URLs, so its entries are matched by source, size and order. */
function purposeFinder(timeline) {
  const unused = new Set(timeline);
  return ({ source, bytes }) => {
    const candidates = [...unused].filter((entry) => entry.source === source);
    const entry = candidates.find((each) => each.bytes === bytes) ?? candidates[0];
    unused.delete(entry);
    return entry?.purpose ?? '';
  };
}

/** A request with IRIs cut to their last part, and blocks of values to their length. */
function abridge(params) {
  const parts = [...params]
    .filter(([name]) => name !== 'graph')
    .map(([name, value]) => {
      if (name === 'query') return value;
      if (name === 'values') return `VALUES ${value}`;
      return `${name === 'page' ? name : name[0]}=${value}`;
    });
  const term = /"(?:[^"\\]|\\.)*"(?:\^\^<[^>]*>)?|<[^>]*>/g;
  return parts
    .join(' ')
    .replace(
      /(VALUES[^{]*)\{((?:"(?:[^"\\]|\\.)*"|[^"}])*)\}/g,
      (_, head, block) => `${head}{${block.match(term)?.length ?? 0} terms}`,
    )
    .replace(/https?:\/\/[^\s<>"]*[/#]/g, ':')
    .replace(/\s+/g, ' ');
}
