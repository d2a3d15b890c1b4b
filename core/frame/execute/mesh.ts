import { projectError } from '../../project/files.ts';
import type { CommandOf } from '../commands.ts';
import type { EventRun } from './event-run.ts';

export async function executeMesh(_run: EventRun, command: CommandOf<'dispatchMesh'>): Promise<void> {
  throw projectError(`the pipeline '${command.pipeline}' has no mesh shader`);
}
