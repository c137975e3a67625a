import { runPackage } from '../lib/process.js';

export function buildTypes() {
  runPackage('tsc', ['--project', 'pkg/tsconfig.json']);
}
