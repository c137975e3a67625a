export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

export const mean = (numbers) => sum(numbers) / numbers.length;

export const geometricMean = (numbers) => Math.exp(mean(numbers.map(Math.log)));

/** The most requests of which no two were open together: the round trips made in sequence. */
export function roundTrips(log) {
  let [count, freeFrom] = [0, -Infinity];
  const answered = log.filter(({ end }) => end !== undefined);
  for (const { start, end } of answered.sort((a, b) => a.end - b.end)) {
    if (start >= freeFrom) [count, freeFrom] = [count + 1, end];
  }
  return count;
}

/**
 * Acosta, Vidal and Sure-Vetter's dief@t, the area under the curve of answers over time up to `t`,
 * as a share of the area that `size` answers at time 0 would have. Surplus answers earn nothing.
 */
export function diefficiency(arrivals, t, size) {
  return sum(arrivals.slice(0, size).map((time) => Math.max(0, t - time))) / (t * size);
}
