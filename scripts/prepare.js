// npm runs this before it packs the package, which includes installing it from a git URL. It also
// runs it after `npm install` in a checkout, where a build of several minutes would be a surprise.
import { realpathSync } from 'node:fs';
import { relative } from 'node:path';
import { buildRelease } from './build/index.js';
import { root } from './lib/paths.js';
import { main } from './lib/process.js';

const { npm_command: command, INIT_CWD: startedIn = root } = process.env;
const isInCheckout = !relative(root, realpathSync(startedIn)).startsWith('..');

if (!isInCheckout || command === 'pack' || command === 'publish') await main(buildRelease);
