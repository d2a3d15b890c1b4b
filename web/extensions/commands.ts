import { attempt } from '../state/notices.ts';
import { getState, type State } from '../state/store.ts';
import type { Command } from './extension.ts';

export function isEnabled(command: Command, state: State = getState()): boolean {
  return command.enabled?.(state) ?? true;
}

export function runCommand(command: Command): void {
  void attempt(() => command.run());
}

const ON_APPLE = /Mac|iPhone|iPad/.test(navigator.platform);
const KEY_NAMES: Readonly<Record<string, string>> = {
  $mod: ON_APPLE ? '⌘' : 'Ctrl',
  Alt: ON_APPLE ? '⌥' : 'Alt',
  Control: 'Ctrl',
  Period: '.',
  Comma: ',',
  BracketLeft: '[',
  BracketRight: ']',
};

/** `$mod+KeyS` as `Ctrl+S`. */
export function describeKeys(keys: string): string {
  return keys
    .split('+')
    .map((key) => KEY_NAMES[key] ?? key.replace(/^(Key|Digit|Arrow)/, ''))
    .join('+');
}
