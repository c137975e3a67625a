// Installs everything that the build, the tests and the benchmark need.
import { main } from './lib/process.js';
import { setUpForTesting } from './setup/index.js';

await main(setUpForTesting);
