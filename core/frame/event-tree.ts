/** A frame's commands as the rows of a tree, in words. */
import { type Command, type CommandOf, isEvent } from './commands.ts';

export interface TreeRow {
  /** Among the frame's commands. */
  readonly position: number;
  readonly depth: number;
  readonly name: string;
  readonly detail: string;
  /** Among the frame's draws and dispatches, if it is one. */
  readonly event?: number;
  /** For a group: the position after its last command. */
  readonly end?: number;
}

type Wording = { readonly [Kind in Command['kind']]?: (command: CommandOf<Kind>) => string };

const DETAILS: Wording = {
  dispatch: ({ pipeline, groups }) => `${pipeline}, ${groups.join('×')}`,
  dispatchMesh: ({ pipeline, groups }) => `${pipeline}, ${groups.join('×')}`,
  dispatchRays: ({ pipeline, size }) => `${pipeline}, ${size.join('×')}`,
  draw: ({ pipeline, count, instances, indexBuffer }) =>
    `${pipeline}, ${count} ${indexBuffer ? 'indices' : 'vertices'}${instances === 1 ? '' : ` × ${instances}`}`,
  clear: ({ target, value }) => `${target.resource} to ${value.join(', ')}`,
  write: ({ resource, offset }) => `${resource} at byte ${offset}`,
  copy: ({ from, to }) => `${from} → ${to}`,
  copyRows: ({ from, to }) => `${from.resource} → ${to.resource}`,
  fill: ({ resource }) => resource,
  buildStructure: ({ structure }) => structure.name,
  declare: ({ declaration }) => declaration.name,
  present: ({ resource, view }) => `${resource} to the view '${view}'`,
  beginEvent: ({ text }) => text,
  note: ({ text }) => text,
};

function wordsFor(command: Command): Pick<TreeRow, 'name' | 'detail'> {
  const detail = DETAILS[command.kind]?.(command as never) ?? '';
  const name = command.call ?? (command.kind === 'declare' ? 'create' : command.kind);
  return name === 'beginEvent' ? { name: detail, detail: '' } : { name, detail };
}

/** A group that is never ended lasts to the end of the frame, and a stray end is ignored. */
export function treeOf(commands: readonly Command[]): TreeRow[] {
  const rows: TreeRow[] = [];
  const open: number[] = [];
  let event = 0;
  for (const [position, command] of commands.entries()) {
    if (command.kind === 'endEvent') {
      const at = open.pop();
      if (at !== undefined) rows[at] = { ...rows[at], end: position };
      continue;
    }
    const isGroup = command.kind === 'beginEvent';
    const place = { position, depth: open.length, end: isGroup ? commands.length : undefined };
    rows.push({ ...place, ...wordsFor(command), event: isEvent(command) ? event++ : undefined });
    if (isGroup) open.push(rows.length - 1);
  }
  return rows;
}
