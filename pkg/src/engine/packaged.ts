/**
 * The address of a file that ships beside the scripts. Call it with the very expression
 * `new URL('./name', import.meta.url)`, by which bundlers know to copy the file.
 */
export function packaged(url: URL): URL {
  // Before version 8, Vite's dev server moves a package's scripts and leaves its other files.
  return new URL(url.href.replace('/node_modules/.vite/deps/', '/node_modules/ldfed/pkg/dist/'));
}
