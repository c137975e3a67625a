import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/**
 * Replaces a file in one step, so that a running server never hands out half of it.
 * @param {string} path
 * @param {Uint8Array} contents
 */
export function replaceFile(path, contents) {
  const draft = `${path}.${process.pid}.tmp`;
  const isScript = contents[0] === 0x23 && contents[1] === 0x21; // "#!"
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, contents, { mode: isScript ? 0o755 : 0o644 });
  renameSync(draft, path);
}

/**
 * Removes what earlier builds left in the folders of these files.
 * @param {string[]} files
 */
export function removeAllBut(files) {
  const folders = files.map((file) => dirname(file));
  const kept = new Set([...files, ...folders]);
  for (const folder of new Set(folders)) {
    for (const path of readdirSync(folder).map((name) => join(folder, name))) {
      if (!kept.has(path)) rmSync(path, { recursive: true });
    }
  }
}
