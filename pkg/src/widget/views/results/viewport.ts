/** In pixels. The style sheet takes it from `--_row-height`. */
export const ROW_HEIGHT = 32;

/** Browsers cap an element's height, so past this a pixel of scrolling covers more of the rows. */
const MAX_HEIGHT = 8_000_000;
const OVERSCAN = 8;

/** Maps between rows and the scroll position of a box that shows `height` pixels of them. */
export class Viewport {
  readonly contentHeight: number;
  readonly #rows: number;
  readonly #height: number;
  readonly #scale: number;

  constructor(rows: number, height: number) {
    const fullHeight = rows * ROW_HEIGHT;
    this.contentHeight = Math.min(fullHeight, MAX_HEIGHT);
    this.#rows = rows;
    this.#height = height;
    this.#scale = fullHeight > MAX_HEIGHT ? (fullHeight - height) / (MAX_HEIGHT - height) : 1;
  }

  /** The rows to draw, and how far down the content the first of them goes. */
  window(scrollTop: number): { first: number; end: number; offset: number } {
    const scrolled = Math.max(0, Math.min(scrollTop, this.contentHeight - this.#height));
    const top = scrolled * this.#scale;
    const first = Math.max(0, Math.floor(top / ROW_HEIGHT) - OVERSCAN);
    const end = Math.min(this.#rows, Math.ceil((top + this.#height) / ROW_HEIGHT) + OVERSCAN);
    return { first, end, offset: scrolled + first * ROW_HEIGHT - top };
  }

  /** The scroll position nearest to `scrollTop` that shows all of `row`. */
  reveal(row: number, scrollTop: number): number {
    const highest = Math.floor((row * ROW_HEIGHT) / this.#scale);
    const lowest = Math.ceil(((row + 1) * ROW_HEIGHT - this.#height) / this.#scale);
    return Math.min(highest, Math.max(lowest, scrollTop));
  }
}
