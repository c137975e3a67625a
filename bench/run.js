// The benchmark's entry. It measures pkg/dist as it is; `npm run bench` builds that first.
import { openBrowser } from './harness/browser.js';
import { hasSharedFederations, ownQueries, serve, workload } from './harness/workloads.js';
import { DEFAULTS, USAGE, readArguments } from './options.js';
import { hardware, tidy, writeSection } from './report/page.js';
import { ablation } from './suites/ablation.js';
import { extra, latency, queries } from './suites/comparison.js';
import { planning } from './suites/planning.js';
import { rows } from './suites/rows.js';
import { sources } from './suites/sources.js';

/**
 * A suite's `run({browser, options})` gives `{conditions, markdown, images?, wrong?}`, or nothing
 * if it has nothing to run. `wrong` says that ldfed gave a wrong answer.
 */
const SUITES = { queries, extra, latency, ablation, sources, rows, planning };

async function runSuites(names, given, args) {
  const browser = await openBrowser();
  try {
    for (const name of names) {
      const suite = SUITES[name];
      const options = { ...DEFAULTS, ...suite.defaults, ...given };
      console.log(`\n## ${name}\n`);
      const result = await suite.run({ browser, options });
      if (!result) {
        console.log('Skipped: no query is selected, or the shared folder is absent.');
        continue;
      }
      const command = ['npm run bench --', name, ...args.filter((arg) => !isAboutRun(arg))].join(
        ' ',
      );
      const runtime = suite.native ? 'as native code' : `in Chromium ${browser.version}`;
      const caption = `\`${command}\`: ${result.conditions}, ${runtime} on ${hardware()}.`;
      const markdown = `${result.markdown}\n\n${caption}`;
      console.log(`\n${await tidy(markdown.replace(/<details>.*<\/details>|!\[.*?\)/gs, ''))}`);
      if (given.write) await writeSection(name, markdown, result.images);
      if (result.wrong) process.exitCode = 1;
    }
  } finally {
    await browser.close();
  }
}

const isAboutRun = (arg) => arg === '--write' || Object.hasOwn(SUITES, arg);

async function keepServing(options) {
  for (const group of await workload(ownQueries, options)) {
    const { servers } = await serve(group, options.latency);
    console.log(`${group.federation.name}/${group.layout}`);
    for (const { name, source } of servers)
      console.log(`  ${source.type}@${source.value}  ${name}`);
  }
  // Leaving by `exit` ends the servers' processes too.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
}

function parseOrExit(args) {
  try {
    const parsed = readArguments(args, Object.keys(SUITES));
    if (parsed.given.write && !hasSharedFederations())
      throw new Error('--write needs the shared folder');
    return parsed;
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    process.exit(2);
  }
}

const args = process.argv.slice(2);
const { suites, given } = parseOrExit(args);
if (!hasSharedFederations())
  console.error('No shared folder (LDFED_SHARED): using the demo federation.');
if (given.help) console.log(USAGE);
else if (given.serve) await keepServing({ ...DEFAULTS, ...given });
else await runSuites(suites, given, args);
