import { Failure, run, which } from '../lib/process.js';

export const isRoot = process.getuid?.() === 0;
export const hasApt = which(['apt-get']) !== undefined;

/**
 * @typedef {object} Program
 * @property {string} name For people.
 * @property {string[]} commands Any one of them will do.
 * @property {string[]} packages Debian's.
 */

/** @satisfies {Record<string, Program>} */
export const PROGRAMS = {
  compiler: { name: 'a C compiler', commands: ['cc'], packages: ['build-essential'] },
  chromium: {
    name: 'Chromium',
    commands: ['chromium', 'chromium-browser', 'google-chrome'],
    packages: ['chromium', 'fonts-liberation'],
  },
  chromedriver: { name: 'ChromeDriver', commands: ['chromedriver'], packages: ['chromium-driver'] },
  firefox: { name: 'Firefox', commands: ['firefox', 'firefox-esr'], packages: ['firefox-esr'] },
};

/**
 * Installs those programs that are not on the PATH, or says how to.
 * @param {Program[]} programs
 */
export function ensurePrograms(programs) {
  const missing = programs.filter(({ commands }) => !which(commands));
  if (missing.length === 0) return;

  const packages = missing.flatMap((program) => program.packages);
  if (!hasApt) {
    const lines = missing.map(({ name, commands }) => `  ${name} (${commands.join(' or ')})`);
    throw new Failure(
      `Install these and put them on the PATH, then try again:\n${lines.join('\n')}`,
    );
  }
  if (!isRoot) {
    throw new Failure(
      `Missing: ${missing.map(({ name }) => name).join(', ')}. Run this, then try again:\n` +
        `  sudo apt-get update && sudo apt-get install ${packages.join(' ')}`,
    );
  }
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['update', '--quiet'], { env });
  run('apt-get', ['install', '--yes', '--quiet', '--no-install-recommends', ...packages], { env });
}
