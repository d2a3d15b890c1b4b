import type { KeyboardEvent, ReactNode } from 'react';

interface TabsProps {
  readonly label: string;
  readonly tabs: readonly { readonly id: string; readonly face: ReactNode }[];
  readonly value: string | undefined;
  onChange(id: string): void;
}

const keepInView = (tab: HTMLElement | null): void => void tab?.parentElement?.scrollTo({ left: tab.offsetLeft - 80 });

/** One stop for the Tab key; the arrows move within. */
export function Tabs({ label, tabs, value, onChange }: TabsProps) {
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const at = tabs.findIndex(({ id }) => id === value);
    const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    const index = (next + tabs.length) % tabs.length;
    onChange(tabs[index].id);
    (event.currentTarget.children[index] as HTMLElement).focus();
  };
  return (
    <div className="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {tabs.map(({ id, face }) => (
        <button
          key={id}
          ref={id === value ? keepInView : undefined}
          type="button"
          role="tab"
          aria-selected={id === value}
          tabIndex={id === value ? 0 : -1}
          onClick={() => onChange(id)}
        >
          {face}
        </button>
      ))}
    </div>
  );
}
