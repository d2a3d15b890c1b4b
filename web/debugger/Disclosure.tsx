import { ChevronDown, ChevronRight } from 'lucide-react';
import { useState } from 'react';
import { IconButton } from '../components/Button.tsx';

const INDENT = 14;

/** The rows of a tree that are open, and the function that opens or closes one. */
export function useOpened(): [ReadonlySet<string>, (id: string) => void] {
  const [opened, setOpened] = useState<ReadonlySet<string>>(new Set());
  const toggle = (id: string): void => {
    const next = new Set(opened);
    if (!next.delete(id)) next.add(id);
    setOpened(next);
  };
  return [opened, toggle];
}

interface DisclosureProps {
  readonly name: string;
  readonly depth: number;
  /** Undefined for a leaf. */
  readonly open: boolean | undefined;
  onToggle(): void;
}

/** The indent and the arrow at the start of a row of a tree. */
export function Disclosure({ name, depth, open, onToggle }: DisclosureProps) {
  return (
    <span className="disclosure" style={{ marginLeft: depth * INDENT }}>
      {open !== undefined && (
        <IconButton
          icon={open ? ChevronDown : ChevronRight}
          label={`Expand ${name}`}
          aria-expanded={open}
          onClick={onToggle}
        />
      )}
    </span>
  );
}
