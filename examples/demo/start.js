// Starts the demo federation and serves the query page. PORT moves all four servers.
import { datasets, startFederation } from './federation.js';
import { preferPort } from './ports.js';
import { startSite } from './site.js';

/** About that of a real network, so that the rows can be seen to arrive. */
const LATENCY_MS = 80;

const port = Number(process.env.PORT || 8080);
if (!Number.isInteger(port) || port < 0 || port + datasets.length > 65535) {
  console.error(`PORT must be a number from 0 to ${65535 - datasets.length}.`);
  process.exit(1);
}

// Fixed ports keep share links and the other examples working from one start to the next.
const ports = datasets.map((_, index) => port && port + 1 + index);
const { sources } = await startFederation({ ports, latency: LATENCY_MS, keepRequests: false });
const site = await preferPort(port, (port) => startSite(sources, { port, keepRequests: false }));

const lines = sources.map(
  ({ type, value }, index) => `  ${datasets[index].name.padEnd(11)}${type}@${value}`,
);
console.log(`
Open ${site.url}

Its demo sources:
${lines.join('\n')}

Press Ctrl+C to stop.`);
