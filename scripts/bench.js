// Sets up and builds what the benchmark needs, and runs it with the arguments given.
import { buildRelease } from './build/index.js';
import { main, run } from './lib/process.js';
import { setUpForBenchmark } from './setup/index.js';

await main(async () => {
  setUpForBenchmark();
  await buildRelease();
  run(process.execPath, ['bench/run.js', ...process.argv.slice(2)], { stdio: 'inherit' });
});
