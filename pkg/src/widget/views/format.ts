import type { InterfaceName } from '../../api/report.js';

const grouped = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });

export const INTERFACE_NAMES: Record<InterfaceName, string> = {
  sparql: 'SPARQL',
  tpf: 'TPF',
  brtpf: 'brTPF',
  document: 'Document',
};

export function formatNumber(number: number): string {
  return grouped.format(number);
}

export function formatCount(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatTime(milliseconds: number): string {
  return milliseconds < 1000
    ? `${Math.round(milliseconds)} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;
}

export function formatBytes(bytes: number): string {
  return bytes < 1e6
    ? `${formatNumber(Math.ceil(bytes / 1e3))} kB`
    : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** Rounded down, because only a density of exactly 1 promises a complete answer. */
export function formatDensity(density: number): string {
  return (Math.floor(density * 100 + 1e-9) / 100).toFixed(2);
}

export function withoutScheme(url: string): string {
  return url.replace(/^https?:\/\//, '');
}
