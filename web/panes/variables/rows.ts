/** The variables pane as a flat list, so that an array of any length can be opened. */
import type { Cell } from '../../../core/debug/cell.ts';
import { cellOf, type Surroundings } from '../../../core/debug/environment.ts';
import { accessorOf, childOf, type Part, wholeOf } from '../../../core/debug/parts.ts';
import { overlap } from '../../../core/debug/sites.ts';
import type { VariableValue } from '../../../core/debug/state.ts';
import { partCount } from '../../../core/ir/types.ts';
import type { Position } from '../../debugger/store.ts';

export interface ValueRow {
  /** Stays the same from step to step. */
  readonly id: string;
  readonly name: string;
  /** The expression that gives it. */
  readonly path: string;
  readonly depth: number;
  /** For a watch, what is wrong with it. */
  readonly value: Cell | string;
  readonly typeName?: string;
  readonly part?: Part;
  readonly isWatch?: boolean;
  readonly changed?: boolean;
}

export type Row = ValueRow | { readonly heading: string };
type Root = Omit<ValueRow, 'id' | 'path' | 'depth'>;

export interface Shown {
  readonly position: Position;
  readonly call: number;
  readonly surroundings: Surroundings;
  readonly watches: readonly (readonly [string, Cell | string])[];
  readonly constantBuffers?: ReadonlyMap<string, Cell>;
}

function sectionsOf({ position, call, surroundings, watches, constantBuffers }: Shown): Record<string, Root[]> {
  const { timeline, state, stack } = position;
  const { map } = timeline;
  const rootOf = ({ number, variable, cell }: VariableValue): Root => ({
    name: variable.name,
    value: cell,
    typeName: variable.typeName,
    part: wholeOf(map, number),
  });
  const isSource = ({ variable }: VariableValue): boolean => variable.role !== 'register';
  const shared = map.variables.flatMap((variable, number) => {
    const cell = variable.shared && cellOf(map, state, number, surroundings);
    return cell ? [{ number, variable, cell }] : [];
  });
  const showsRegisters = call === 0 && !position.navigator.byLine;
  return {
    Watch: watches.map(([name, value]) => ({ name, value, isWatch: true })),
    Locals: stack[call].variables.filter(isSource).map(rootOf),
    Globals: state.globals.filter((each) => isSource(each) && !each.variable.shared).map(rootOf),
    'Group-shared': shared.map(rootOf),
    Registers: showsRegisters ? state.registers.reverse().map(rootOf) : [],
    Constants: [...(constantBuffers ?? [])].map(([name, value]) => ({ name, value })),
  };
}

export function rowsOf(shown: Shown, opened: ReadonlySet<string>): Row[] {
  const rows: Row[] = [];
  const spans = shown.position.timeline.spansAt(shown.position.step);
  const add = (row: ValueRow): void => {
    const { id, value, part, path, depth } = row;
    rows.push({ ...row, changed: part && spans.some((span) => overlap(span, part)) });
    if (typeof value === 'string' || !opened.has(id)) return;
    for (let index = 0; index < partCount(value.type); index++) {
      const accessor = accessorOf(value.type, index);
      const name = accessor.replace('.', '');
      add({
        id: id + accessor,
        name,
        path: path + accessor,
        depth: depth + 1,
        value: value.part(index),
        part: part && childOf(part, index),
      });
    }
  };
  for (const [heading, roots] of Object.entries(sectionsOf(shown))) {
    if (roots.length > 0) rows.push({ heading });
    for (const root of roots)
      add({
        ...root,
        id: `${heading} ${root.part?.variable} ${root.name}`,
        path: root.isWatch ? `(${root.name})` : root.name,
        depth: 0,
      });
  }
  return rows;
}
