/** A seeded generator (a Weyl sequence through MurmurHash3's finaliser). */
export function seeded(seed) {
  let state = mix(seed);
  const next = () => mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
  /** From `min` to `max`, both included. */
  const int = (min, max) => min + Math.floor(next() * (max - min + 1));
  return {
    next,
    int,
    chance: (probability) => next() < probability,
    pick: (items) => items[int(0, items.length - 1)],
    shuffle: (items) =>
      items
        .map((item) => [next(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}

function mix(word) {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}
