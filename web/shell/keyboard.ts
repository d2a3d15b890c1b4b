import { matchKeyBindingPress, parseKeybinding } from 'tinykeys';
import { isEnabled, runCommand } from '../extensions/commands.ts';
import type { Command } from '../extensions/extension.ts';
import { getState } from '../state/store.ts';

/** A key that the focused control has its own use for, such as a letter in a text field or Space on a button. */
function belongsToControl(event: KeyboardEvent): boolean {
  const isShortcut = event.ctrlKey || event.metaKey || event.altKey || /^F\d+$/.test(event.key);
  const control = (event.target as Element).closest?.('input, textarea, select, button, summary, .monaco-editor');
  return !isShortcut && Boolean(control);
}

export function bindKeys(commands: readonly Command[]): void {
  const bindings = commands.flatMap((command) =>
    (command.keys ?? []).map((keys) => ({ command, press: parseKeybinding(keys)[0] })),
  );
  const onKeyDown = (event: KeyboardEvent): void => {
    // Keyboards that type letters with AltGr report it as Ctrl+Alt.
    if (getState().dialog || belongsToControl(event) || event.getModifierState?.('AltGraph')) return;
    const found = bindings.find(({ command, press }) => matchKeyBindingPress(event, press) && isEnabled(command));
    if (!found) return;
    event.preventDefault();
    event.stopPropagation();
    runCommand(found.command);
  };
  // While capturing, to come before Monaco's own bindings.
  window.addEventListener('keydown', onKeyDown, { capture: true });
}
