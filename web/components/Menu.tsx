import { Fragment, type KeyboardEvent, type ReactNode, type ToggleEvent, useId, useRef, useState } from 'react';
import { describeKeys, isEnabled, runCommand } from '../extensions/commands.ts';
import type { Command } from '../extensions/extension.ts';
import { Button } from './Button.tsx';

const MARGIN = 6;

interface MenuProps {
  readonly label: string;
  readonly groups: readonly (readonly Command[])[];
  /** The button's face, if not the label. */
  readonly children?: ReactNode;
}

export function Menu({ label, groups, children }: MenuProps) {
  const id = useId();
  const button = useRef<HTMLButtonElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const [open, setOpen] = useState(false);
  const items = (): HTMLElement[] => [...(list.current?.querySelectorAll<HTMLElement>('button:enabled') ?? [])];

  const place = ({ newState, currentTarget: { style } }: ToggleEvent<HTMLElement>): void => {
    setOpen(newState === 'open');
    if (newState !== 'open' || !button.current) return;
    const { left, right, top, bottom } = button.current.getBoundingClientRect();
    const [leftHalf, roomBelow] = [left < innerWidth / 2, bottom < innerHeight * 0.7];
    style.left = leftHalf ? `${left}px` : 'auto';
    style.right = leftHalf ? 'auto' : `${innerWidth - right}px`;
    style.top = roomBelow ? `${bottom + MARGIN}px` : 'auto';
    style.bottom = roomBelow ? 'auto' : `${innerHeight - top + MARGIN}px`;
    style.maxHeight = `${(roomBelow ? innerHeight - bottom : top) - 2 * MARGIN}px`;
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Tab') list.current?.hidePopover();
    const all = items();
    const at = all.indexOf(document.activeElement as HTMLElement);
    const next = { ArrowDown: (at + 1) % all.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    all.at(next)?.focus();
  };

  return (
    <>
      <Button
        ref={button}
        variant="quiet"
        popoverTarget={id}
        aria-haspopup="menu"
        aria-expanded={open}
        aria-label={label}
        title={children ? label : undefined}
      >
        {children ?? label}
      </Button>
      <div
        ref={list}
        id={id}
        className="menu"
        role="menu"
        aria-label={label}
        popover="auto"
        onBeforeToggle={place}
        onToggle={({ newState }) => newState === 'open' && items()[0]?.focus()}
        onKeyDown={onKeyDown}
      >
        {groups.map((group, index) => (
          <Fragment key={group[0]?.title}>
            {index > 0 && <hr />}
            {group.map((command) => (
              <button
                key={command.title}
                type="button"
                role="menuitem"
                className="row"
                disabled={!isEnabled(command)}
                onClick={() => {
                  list.current?.hidePopover();
                  runCommand(command);
                }}
              >
                <span className="spacer">{command.title}</span>
                {command.keys && <kbd>{describeKeys(command.keys[0])}</kbd>}
              </button>
            ))}
          </Fragment>
        ))}
      </div>
    </>
  );
}
