import 'ldfed/widget';
import { ask } from './ask.js';

window.askIn = {
  page: ask,

  worker(job) {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    worker.postMessage(job);
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) => reject(new Error(message));
    });
  },

  async widget(job) {
    const widget = document.body.appendChild(document.createElement('ldfed-query'));
    await Object.assign(widget, job).run();
    if (widget.status !== 'complete') throw new Error(widget.shadowRoot.textContent.slice(-2000));
    return widget.results;
  },
};
