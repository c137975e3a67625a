import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';

interface Props {
  panels: Record<string, VNode>;
  /** Shown at the end of the row of tabs. */
  aside: ComponentChildren;
}

/** The first panel stays mounted, to keep its sorting and filter. The others cost nothing hidden. */
export function Tabs({ panels, aside }: Props): VNode {
  const names = Object.keys(panels);
  const [chosen, choose] = useState(names[0]);
  const current = names.includes(chosen) ? chosen : names[0];

  function onKeyDown(event: KeyboardEvent): void {
    const at = names.indexOf(current);
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const index = (target + names.length) % names.length;
    choose(names[index]);
    ((event.currentTarget as Element).children[index] as HTMLElement).focus();
  }

  return (
    <div part="output">
      <div class="tab-bar">
        <div role="tablist" aria-label="Output" onKeyDown={onKeyDown}>
          {names.map((name) => (
            <button
              key={name}
              type="button"
              role="tab"
              id={`tab-${name}`}
              aria-controls={`panel-${name}`}
              aria-selected={name === current}
              tabIndex={name === current ? 0 : -1}
              onClick={() => choose(name)}
            >
              {name}
            </button>
          ))}
        </div>
        {aside}
      </div>
      {names.map((name, index) => (
        <div
          key={name}
          role="tabpanel"
          id={`panel-${name}`}
          aria-labelledby={`tab-${name}`}
          hidden={name !== current}
        >
          {(index === 0 || name === current) && panels[name]}
        </div>
      ))}
    </div>
  );
}
