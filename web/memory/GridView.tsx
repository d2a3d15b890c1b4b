// biome-ignore-all lint/a11y/useSemanticElements: a <table> cannot place its rows freely
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid holds the focus and names its active cell
// biome-ignore-all lint/suspicious/noArrayIndexKey: a column's place is its identity
import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { TextInput } from '../components/inputs.tsx';
import { ROW_HEIGHT } from '../components/VirtualList.tsx';
import type { Grid } from './grid.ts';
import './grid.css';

/** Browsers cannot scroll an element much taller than sixteen million pixels, so longer tables turn pages. */
const ROWS_PER_PAGE = 500_000;
const CHARACTER_WIDTH = 7.3;

export interface GridEditing {
  accepts(text: string, column: number): boolean;
  onEdit(text: string, row: number, column: number): void;
}

interface GridViewProps {
  readonly label: string;
  readonly grid: Grid;
  /** Cells that differ from this one's are marked. */
  readonly baseline?: Grid;
  readonly editing?: GridEditing;
  /** A row to go to. */
  readonly reveal?: number;
  rowAction?(row: number): ReactNode;
}

function widthOf({ name, type }: Grid['columns'][number]): number {
  return Math.max(name.length + type.length + 1, type.endsWith('64') ? 21 : 13) * CHARACTER_WIDTH + 18;
}

/** A table of any length. The arrow keys move between cells, and Enter edits one. */
export function GridView({ label, grid, baseline, editing, reveal, rowAction }: GridViewProps) {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [[wantedRow, wantedColumn], setActive] = useState([0, 0]);
  const [open, setOpen] = useState(false);
  const row = Math.max(Math.min(wantedRow, grid.rows - 1), 0);
  const column = Math.max(Math.min(wantedColumn, grid.columns.length - 1), 0);
  const first = row - (row % ROWS_PER_PAGE);
  const rows = useVirtualizer({
    count: Math.min(grid.rows - first, ROWS_PER_PAGE),
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: ROW_HEIGHT,
    scrollPaddingStart: ROW_HEIGHT,
    overscan: 6,
  });
  useEffect(() => (reveal === undefined ? undefined : setActive([reveal, 0])), [reveal]);
  useEffect(() => rows.scrollToIndex(row - first), [rows, row, first]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (open && ['Enter', 'Escape'].includes(event.key)) {
      event.preventDefault();
      // After the input has taken the key: leaving it any sooner would commit what Escape drops.
      requestAnimationFrame(() => scroller.current?.focus());
    }
    if (event.target !== scroller.current) return;
    const page = Math.floor(scroller.current.clientHeight / ROW_HEIGHT) - 1;
    const down = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -row, End: grid.rows }[event.key];
    const right = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (event.key === 'Enter' && editing) setOpen(true);
    else if (down === undefined && right === undefined) return;
    event.preventDefault();
    setActive([row + (down ?? 0), column + (right ?? 0)]);
    if (right) document.getElementById(`${id}-${row}-${column + right}`)?.scrollIntoView({ block: 'nearest' });
  };

  const cellAt = (at: number, index: number): ReactNode => {
    const text = grid.cell(at, index);
    const before = baseline?.cell(at, index) ?? text;
    const active = at === row && index === column;
    return (
      <div
        key={index}
        id={`${id}-${at}-${index}`}
        role="gridcell"
        aria-selected={active}
        className={before === text ? undefined : 'changed'}
        title={before === text ? undefined : `Was ${before}`}
        onPointerDown={() => setActive([at, index])}
        onDoubleClick={() => setOpen(true)}
      >
        {active && open && editing && text !== '' ? (
          <TextInput
            autoFocus
            className="code"
            label={`${grid.columns[index].name} of row ${at}`}
            value={text}
            accepts={(typed) => editing.accepts(typed, index)}
            onChange={(typed) => editing.onEdit(typed, at, index)}
            onFocus={(event) => event.target.select()}
            onBlur={() => setOpen(false)}
          />
        ) : (
          text
        )}
      </div>
    );
  };

  const items = rows.getVirtualItems();
  const gridTemplateColumns = ['96px', ...grid.columns.map((each) => `${widthOf(each)}px`)].join(' ');
  return (
    <>
      <div
        ref={scroller}
        className="pane-body grid code"
        role="grid"
        aria-label={label}
        aria-rowcount={grid.rows + 1}
        aria-readonly={!editing}
        aria-activedescendant={items.some(({ index }) => first + index === row) ? `${id}-${row}-${column}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div role="rowgroup" style={{ height: rows.getTotalSize() }}>
          <div role="row" className="grid-heading" aria-rowindex={1} style={{ gridTemplateColumns }}>
            <div role="columnheader">{grid.corner}</div>
            {grid.columns.map(({ name, type }, index) => (
              <div key={index} role="columnheader">
                {name} <span className="muted">{type}</span>
              </div>
            ))}
          </div>
          {items.map(({ index, start }) => (
            <div key={index} role="row" aria-rowindex={first + index + 2} style={{ top: start, gridTemplateColumns }}>
              <div role="rowheader">
                {rowAction?.(first + index)}
                {grid.rowName(first + index)}
              </div>
              {grid.columns.map((_, at) => cellAt(first + index, at))}
            </div>
          ))}
        </div>
      </div>
      {grid.rows > ROWS_PER_PAGE && (
        <p className="grid-note muted">
          Rows {first} to {Math.min(first + ROWS_PER_PAGE, grid.rows) - 1} of {grid.rows}. Go to a row to see the
          others.
        </p>
      )}
    </>
  );
}
