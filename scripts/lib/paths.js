import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const generated = join(root, 'pkg', 'generated');
export const dist = join(root, 'pkg', 'dist');

/** Outside the checkout, so that every clone shares it. */
export const cache = join(homedir(), '.cache', 'ldfed');
export const tools = join(cache, 'tools');
