import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { startStatic } from '../servers/index.js';

const OFFLINE_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

/** Headless Chromium from PATH, or from LDFED_CHROMIUM. It resolves no name but loopback's. */
export function launchBrowser({ args = [], ...options } = {}) {
  const executablePath = process.env.LDFED_CHROMIUM ?? findChromium();
  return chromium.launch({ executablePath, args: [...OFFLINE_FLAGS, ...args], ...options });
}

/** Serves pkg/dist behind an empty page, whose scripts can `import('/index.js')`. */
export function startEnginePage(options) {
  const page = '<!doctype html><title>ldfed</title><link rel="icon" href="data:,">';
  const root = new URL('../../pkg/dist', import.meta.url);
  return startStatic({ root, files: { '/index.html': page }, ...options });
}

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const found = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set LDFED_CHROMIUM.');
  return found;
}
