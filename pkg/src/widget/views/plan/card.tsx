import type { ComponentChildren, VNode } from 'preact';

interface Props {
  title: string;
  /** Takes the full width where two cards would fit. */
  wide?: boolean;
  children: ComponentChildren;
}

/** A figure, since a heading or a landmark would disturb the outline of the page around it. */
export function Card({ title, wide, children }: Props): VNode {
  return (
    <figure class={wide ? 'card wide' : 'card'}>
      <figcaption class="caption">{title}</figcaption>
      {children}
    </figure>
  );
}
