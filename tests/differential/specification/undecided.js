/** A case with no single right answer, or with one too large to be worth the time. */
export class Undecided extends Error {}

const MOST_ROWS = 1500;

export function bounded(rows) {
  if (rows.length > MOST_ROWS) throw new Undecided('too many rows');
  return rows;
}
