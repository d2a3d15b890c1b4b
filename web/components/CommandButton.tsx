import type { LucideIcon } from 'lucide-react';
import { describeKeys, isEnabled, runCommand } from '../extensions/commands.ts';
import type { Command } from '../extensions/extension.ts';
import { useStore } from '../state/store.ts';
import { IconButton } from './Button.tsx';

/** An icon button whose name, tooltip and state all come from a command. */
export function CommandButton({ command, icon }: { command: Command; icon: LucideIcon }) {
  const enabled = useStore((state) => isEnabled(command, state));
  const [keys] = command.keys ?? [];
  return (
    <IconButton
      icon={icon}
      label={command.title}
      title={keys ? `${command.title} (${describeKeys(keys)})` : command.title}
      disabled={!enabled}
      onClick={() => runCommand(command)}
    />
  );
}
