import { ask } from './ask.js';

self.onmessage = ({ data }) => ask(data).then((answer) => self.postMessage(answer), reportError);
