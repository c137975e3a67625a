import type { VNode } from 'preact';
import { useEffect, useMemo, useReducer, useState } from 'preact/hooks';
import type { Answer } from '../../model/answer.js';
import { Arrangement, type Sort } from '../../model/arrangement.js';
import type { Prefixes } from '../../model/prefixes.js';
import { formatNumber } from '../format.js';
import { Grid, type Cell } from './grid.js';
import { TermView } from './term-view.js';

const WORK_SLICE_MS = 12;
const NO_PREFIXES: Prefixes = new Map();

export function ResultsTable({ answer, prefixes }: { answer: Answer; prefixes: Prefixes }): VNode {
  const [filter, setFilter] = useState('');
  const [sort, setSort] = useState<Sort>();
  const [cell, setCell] = useState<Cell>();
  const rows = useArrangement(answer, prefixes, filter, sort);
  const term = cell && rows.at(cell.row)?.[cell.column];

  /** Ascending, descending, then as the rows came. */
  function cycleSort(column: number): void {
    if (sort?.column !== column) setSort({ column, descending: false });
    else setSort(sort.descending ? undefined : { column, descending: true });
  }

  return (
    <div class="table">
      <div class="table-tools">
        <input
          type="search"
          placeholder="Filter rows"
          aria-label="Filter rows"
          value={filter}
          onInput={(event) => {
            setFilter(event.currentTarget.value);
            setCell(undefined);
          }}
        />
        <span class="hint">
          {filter.trim() && `${formatNumber(rows.length)} of ${formatNumber(answer.rows.length)}`}
          {rows.behind && ' …'}
        </span>
      </div>
      <Grid
        answer={answer}
        rows={rows}
        prefixes={prefixes}
        sort={sort}
        cell={cell}
        onSort={cycleSort}
        onCell={setCell}
      />
      {term && (
        <p class="cell-detail" role="group" aria-label="Selected value in full" tabIndex={0}>
          <TermView term={term} prefixes={NO_PREFIXES} />
        </p>
      )}
    </div>
  );
}

/** Brings the arrangement up to date between frames, drawing again after each slice of work. */
function useArrangement(
  answer: Answer,
  prefixes: Prefixes,
  filter: string,
  sort?: Sort,
): Arrangement {
  const [slices, countSlice] = useReducer<number, void>((count) => count + 1, 0);
  const rows = useMemo(() => {
    const arrangement = new Arrangement(answer.rows, prefixes, filter, sort);
    arrangement.step();
    return arrangement;
  }, [answer, prefixes, filter, sort]);

  useEffect(() => {
    if (!rows.behind) return;
    const deadline = performance.now() + WORK_SLICE_MS;
    while (rows.behind && performance.now() < deadline) rows.step();
    countSlice();
  }, [rows, slices, answer.rows.length]);
  return rows;
}
