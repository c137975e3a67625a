import type { VNode } from 'preact';

const COLOURS = 6;

/** The class that gives `--_source` the colour of the source at `index`. */
export function sourceColour(index: number): string {
  return `source-${index % COLOURS}`;
}

/** The numbered dot that stands for a source throughout the widget. */
export function SourceMark({ index }: { index: number }): VNode {
  return (
    <span
      class={`source-mark ${sourceColour(index)}`}
      role="img"
      aria-label={`Source ${index + 1}`}
    >
      {index + 1}
    </span>
  );
}
