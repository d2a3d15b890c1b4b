import { useVirtualizer } from '@tanstack/react-virtual';
import { type ComponentProps, type ReactNode, useEffect, useRef } from 'react';

/** As `--row-height`. */
export const ROW_HEIGHT = 24;

interface VirtualListProps extends Omit<ComponentProps<'section'>, 'children'> {
  readonly label: string;
  readonly count: number;
  readonly rowHeight?: number;
  /** A row to keep in view. */
  readonly reveal?: number;
  children(index: number): ReactNode;
}

/** Fills the rest of a pane with rows of one height, and renders only those in view. */
export function VirtualList({ label, count, rowHeight = ROW_HEIGHT, reveal, children, ...rest }: VirtualListProps) {
  const scroller = useRef<HTMLElement>(null);
  const rows = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 8,
  });
  useEffect(() => {
    if (reveal !== undefined && reveal >= 0) rows.scrollToIndex(reveal);
  }, [rows, reveal]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section ref={scroller} className="pane-body" aria-label={label} tabIndex={0} {...rest}>
      <div className="virtual-rows" style={{ height: rows.getTotalSize() }}>
        {rows.getVirtualItems().map(({ index, start }) => (
          <div key={index} style={{ top: start, height: rowHeight }}>
            {children(index)}
          </div>
        ))}
      </div>
    </section>
  );
}
