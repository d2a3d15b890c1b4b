import { Search } from 'lucide-react';
import { type KeyboardEvent, useState } from 'react';
import { flushSync } from 'react-dom';
import { Modal } from '../components/Dialog.tsx';
import { describeKeys, isEnabled, runCommand } from '../extensions/commands.ts';
import type { Command } from '../extensions/extension.ts';
import { matchesQuery } from '../search.ts';
import { sourcesOf } from '../state/sources.ts';
import { updateView } from '../state/view.ts';
import { closeDialog, showPane } from '../state/workbench.ts';

function fileCommands(): Command[] {
  return sourcesOf().map(({ name }) => ({
    title: `Go to ${name}`,
    run() {
      updateView({ file: name });
      showPane('source', { focus: true });
    },
  }));
}

const keepInView = (option: HTMLElement | null): void => void option?.scrollIntoView({ block: 'nearest' });

export function Palette({ commands }: { commands: readonly Command[] }) {
  const [query, setQuery] = useState('');
  const [active, setActive] = useState(0);
  const found = [...commands, ...fileCommands()].filter((each) => isEnabled(each) && matchesQuery(each.title, query));

  const choose = (command: Command): void => {
    // The modal must be gone before a command can move the focus.
    flushSync(closeDialog);
    runCommand(command);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (found.length === 0 || (!step && event.key !== 'Enter')) return;
    event.preventDefault();
    if (step) setActive((active + step + found.length) % found.length);
    else choose(found[active]);
  };

  return (
    <Modal className="palette" aria-label="Commands">
      <div className="palette-query inline">
        <Search aria-hidden className="muted" />
        <input
          role="combobox"
          aria-label="Command"
          aria-expanded={found.length > 0}
          aria-controls="palette-options"
          aria-activedescendant={found.length > 0 ? `palette-option-${active}` : undefined}
          placeholder="Type a command or a file name"
          data-autofocus
          value={query}
          onKeyDown={onKeyDown}
          onChange={(event) => {
            setQuery(event.target.value);
            setActive(0);
          }}
        />
      </div>
      {found.length === 0 && <p className="palette-none muted">No command matches.</p>}
      <div id="palette-options" role="listbox" aria-label="Commands" hidden={found.length === 0}>
        {found.map((command, index) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents: the combobox takes the keys
          <div
            key={command.title}
            ref={index === active ? keepInView : undefined}
            id={`palette-option-${index}`}
            className="row"
            role="option"
            tabIndex={-1}
            aria-selected={index === active}
            onClick={() => choose(command)}
          >
            <span className="spacer truncate">{command.title}</span>
            {command.keys && <kbd>{describeKeys(command.keys[0])}</kbd>}
          </div>
        ))}
      </div>
    </Modal>
  );
}
