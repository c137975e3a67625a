import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Answer } from '../../model/answer.js';
import type { Arrangement, Sort } from '../../model/arrangement.js';
import type { Prefixes } from '../../model/prefixes.js';
import { formatNumber } from '../format.js';
import { TermView } from './term-view.js';
import { ROW_HEIGHT, Viewport } from './viewport.js';

export interface Cell {
  /** The header is row -1. */
  row: number;
  column: number;
}

interface Props {
  answer: Answer;
  rows: Arrangement;
  prefixes: Prefixes;
  sort?: Sort;
  cell?: Cell;
  onSort(column: number): void;
  onCell(cell: Cell): void;
}

const cellId = (row: number, column: number): string => `cell-${row + 1}-${column}`;
const clamp = (value: number, low: number, high: number): number =>
  Math.max(low, Math.min(high, value));

/**
 * Draws only the rows in view. It is one tab stop with a cell cursor, since the focus could not
 * stay on a row that scrolls away, and Tab would never get past the links of a long answer.
 */
export function Grid({ answer, rows, prefixes, sort, cell, onSort, onCell }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [scrollTop, setScrollTop] = useState(0);
  const [height, setHeight] = useState(0);
  const { columns } = answer;
  const viewport = new Viewport(rows.length, height);
  const { first, end, offset } = viewport.window(scrollTop);
  const drawn = cell && (cell.row < 0 || (cell.row >= first && cell.row < end));
  const cursor = drawn ? cellId(cell.row, cell.column) : undefined;
  const cursorElement = (): Element | null => box.current!.querySelector('.cursor');

  useLayoutEffect(() => {
    const element = box.current!;
    const measure = (): void => setHeight(Math.max(0, element.clientHeight - ROW_HEIGHT));
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);

  useLayoutEffect(() => {
    box.current!.scrollTop = 0;
  }, [rows]);

  useLayoutEffect(() => {
    cursorElement()?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [cell]);

  function onKeyDown(event: KeyboardEvent): void {
    const { row, column } = cell ?? { row: -1, column: 0 };
    const modified = event.ctrlKey || event.metaKey;
    if ((event.key === 'Enter' || event.key === ' ') && !modified) {
      event.preventDefault();
      if (row < 0) onSort(column);
      else if (event.key === 'Enter') cursorElement()?.querySelector('a')?.click();
      return;
    }
    const page = Math.max(1, Math.floor(height / ROW_HEIGHT));
    const target = {
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      ArrowLeft: [row, column - 1],
      ArrowRight: [row, column + 1],
      PageUp: [row - page, column],
      PageDown: [row + page, column],
      Home: modified ? [-1, column] : [row, 0],
      End: modified ? [Infinity, column] : [row, Infinity],
    }[event.key];
    if (!target || event.altKey) return;
    event.preventDefault();
    const next = clamp(target[0], -1, rows.length - 1);
    box.current!.scrollTop = viewport.reveal(Math.max(next, 0), box.current!.scrollTop);
    setScrollTop(box.current!.scrollTop);
    onCell({ row: next, column: clamp(target[1], 0, columns.length - 1) });
  }

  function cellProps(row: number, column: number): { id: string; class?: string } {
    const id = cellId(row, column);
    return { id, class: id === cursor ? 'cursor' : undefined };
  }

  const direction = sort?.descending ? 'descending' : 'ascending';
  return (
    <div
      ref={box}
      role="grid"
      class={answer.resultType}
      part="table"
      tabIndex={0}
      aria-label="Results"
      aria-readonly
      aria-busy={rows.behind}
      aria-rowcount={rows.length + 1}
      aria-activedescendant={cursor}
      style={{ '--_columns': columns.length, '--_row-height': `${ROW_HEIGHT}px` }}
      onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}
      onFocus={(event) => {
        if (!cell && event.currentTarget.matches(':focus-visible')) onCell({ row: -1, column: 0 });
      }}
      onKeyDown={onKeyDown}
    >
      <div role="row" class="head" aria-rowindex={1}>
        <div role="columnheader" class="row-number">
          Row
        </div>
        {columns.map((name, column) => (
          <div
            role="columnheader"
            {...cellProps(-1, column)}
            aria-sort={sort?.column === column ? direction : 'none'}
            onClick={() => {
              onCell({ row: -1, column });
              onSort(column);
            }}
          >
            {name}
          </div>
        ))}
      </div>
      <div class="body" style={{ height: `${viewport.contentHeight}px` }}>
        <div role="rowgroup" style={{ transform: `translateY(${offset}px)` }}>
          {Array.from({ length: end - first }, (_, index) => first + index).map((row) => (
            <div role="row" key={row} aria-rowindex={row + 2}>
              <div role="rowheader" class="row-number">
                {formatNumber(row + 1)}
              </div>
              {rows.at(row)?.map((term, column) => (
                <div
                  role="gridcell"
                  {...cellProps(row, column)}
                  onClick={() => onCell({ row, column })}
                >
                  {term && <TermView term={term} prefixes={prefixes} inGrid />}
                </div>
              ))}
            </div>
          ))}
        </div>
      </div>
    </div>
  );
}
