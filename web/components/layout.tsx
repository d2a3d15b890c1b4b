import { ChevronRight, type LucideIcon } from 'lucide-react';
import { type ReactNode, useId, useLayoutEffect, useRef, useState } from 'react';

export function Toolbar({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div className="toolbar" role="toolbar" aria-label={label}>
      {children}
    </div>
  );
}

/** What a pane shows when it has nothing: say how to get something. */
export function Empty({
  icon: Icon,
  children,
  action,
}: {
  icon?: LucideIcon;
  children: ReactNode;
  action?: ReactNode;
}) {
  return (
    <div className="empty">
      {Icon && <Icon aria-hidden />}
      <p>{children}</p>
      {action}
    </div>
  );
}

interface SectionProps {
  readonly title: ReactNode;
  readonly detail?: ReactNode;
  readonly startsOpen?: boolean;
  readonly children: ReactNode;
}

/** Its children are rendered only while it is open. */
export function Section({ title, detail, startsOpen = true, children }: SectionProps) {
  const [open, setOpen] = useState(startsOpen);
  return (
    <details className="section" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <ChevronRight aria-hidden className="muted" />
        <strong>{title}</strong>
        <span className="muted truncate">{detail}</span>
      </summary>
      {open && <div className="section-body">{children}</div>}
    </details>
  );
}

/** A caption beside one or more controls, each of which still needs its own `label`. */
export function Field({ label, children }: { label: string; children: ReactNode }) {
  const id = useId();
  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset's legend cannot be a grid cell
    <div className="field" role="group" aria-labelledby={id}>
      <span id={id} className="muted truncate" title={label}>
        {label}
      </span>
      <div className="inline">{children}</div>
    </div>
  );
}

/** Shows an element that outlives the components around it, such as the canvas, which keeps its picture when moved. */
export function Adopted({ element }: { element: HTMLElement }) {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => host.current?.replaceChildren(element), [element]);
  return <div ref={host} className="adopted" />;
}
