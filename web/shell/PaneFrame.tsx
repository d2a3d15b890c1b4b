import { Boundary } from '../components/Boundary.tsx';
import type { Pane } from '../extensions/extension.ts';
import { useStore } from '../state/store.ts';

export function PaneFrame({ pane: { id, title, component: Content } }: { pane: Pane }) {
  return (
    <section className="pane" data-pane={id} aria-label={`${title} pane`} tabIndex={-1}>
      <Boundary key={id}>
        <Content />
      </Boundary>
    </section>
  );
}

export function PaneTitle({ pane }: { pane: Pane }) {
  const count = useStore((state) => pane.badge?.(state) ?? 0);
  return (
    <>
      {pane.title}
      {count > 0 && <span className="badge">{count > 999 ? '999+' : count}</span>}
    </>
  );
}

/** Moves the keyboard to the pane's editor or main control, once it has been drawn. */
export function focusPane(id: string): void {
  requestAnimationFrame(() => {
    const frame = document.querySelector<HTMLElement>(`[data-pane="${id}"]`);
    (frame?.querySelector<HTMLElement>('.monaco-editor .inputarea, [data-autofocus]') ?? frame)?.focus();
  });
}
