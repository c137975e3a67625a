import { root } from '../../scripts/lib/paths.js';
import { startStatic } from '../../tests/servers/index.js';
import { launchBrowser } from '../../tests/support/browser.js';
import { comunicaBundle } from './comunica.js';

const LOAD_LIMIT = 60_000;
/** A page whose thread is too busy to notice its own limit is closed this much later. */
const GRACE = 5_000;

/**
 * One Chromium for all runs. `run(engine, job, beforeJob)` gives the job to a new page with an
 * empty cache and no open connections, and resolves to what page/main.js posts.
 *
 * The pages are opened behind Playwright's back and talk to us over HTTP. Playwright would have
 * each of their requests reported to it, at a cost that falls on the engine with more requests.
 */
export async function openBrowser() {
  const files = {};
  let routes = {};
  const site = await startStatic({
    root,
    files,
    keepRequests: false,
    intercept: (request) => routes[new URL(request.url).pathname]?.(request),
  });
  const browser = await launchBrowser();
  const session = await browser.newBrowserCDPSession();

  async function run(engine, job, beforeJob) {
    if (engine === 'comunica') files['/comunica.js'] ??= await comunicaBundle();
    const { browserContextId } = await session.send('Target.createBrowserContext');
    let timer;
    try {
      return await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(new Error(`${engine} did not load`)), LOAD_LIMIT);
        routes = {
          async '/job'() {
            clearTimeout(timer);
            await beforeJob();
            timer = setTimeout(() => resolve({ timedOut: true }), job.limit + GRACE);
            return { body: JSON.stringify(job) };
          },
          '/outcome'({ body }) {
            const outcome = JSON.parse(body);
            if (outcome.crash) reject(new Error(`${engine} crashed: ${outcome.crash}`));
            else resolve(outcome);
            return {};
          },
        };
        const url = `${site.origin}/bench/page/index.html?engine=${engine}`;
        session.send('Target.createTarget', { url, browserContextId }).catch(reject);
      });
    } finally {
      clearTimeout(timer);
      await session.send('Target.disposeBrowserContext', { browserContextId });
    }
  }

  return {
    run,
    version: browser.version(),
    close: () => Promise.all([browser.close(), site.close()]),
  };
}
