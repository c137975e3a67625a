/** Adds a row's values to a checksum that does not depend on the order of rows. */
export function addToChecksum(checksum, values) {
  let hash = 0x811c9dc5;
  for (const value of values) {
    for (let index = 0; index < value.length; index++) {
      hash = Math.imul(hash ^ value.charCodeAt(index), 0x01000193);
    }
  }
  return (checksum + hash) >>> 0;
}
