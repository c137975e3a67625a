// Loaded into each sample's process, so that the sample runs exactly as it is printed.
import { fetchExample } from './example-org.js';

globalThis.fetch = fetchExample;
