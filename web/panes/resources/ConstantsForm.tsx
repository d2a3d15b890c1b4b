import { Activity } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { Layout } from '../../../core/ir/layout.ts';
import { viewOf } from '../../../core/project/bytes.ts';
import type { BufferResource, BuiltIn } from '../../../core/project/resource-schema.ts';
import { ColorInput } from '../../components/ColorInput.tsx';
import { TextInput } from '../../components/inputs.tsx';
import { Field as Labelled } from '../../components/layout.tsx';
import { Menu } from '../../components/Menu.tsx';
import { bytesAtStart, setCells } from '../../memory/contents.ts';
import {
  type Cell,
  type Field,
  fieldsOf,
  formatCell,
  isFloat,
  MOST_FIELDS,
  parseCell,
  readCell,
} from '../../memory/fields.ts';
import { putResource } from '../../state/project.ts';

/** `widths` are the vectors that can be set to follow it here; a matrix follows one by its name. */
const BUILT_INS = {
  time: { label: 'time in seconds', widths: [1] },
  deltaTime: { label: 'seconds since the last frame', widths: [1] },
  frame: { label: 'frame number', widths: [1] },
  resolution: { label: 'frame size', widths: [2, 3] },
  mouse: { label: 'mouse position', widths: [2, 3, 4] },
  cameraPosition: { label: 'camera position', widths: [3, 4] },
  view: { label: 'view matrix', widths: [] },
  projection: { label: 'projection matrix', widths: [] },
  viewProjection: { label: 'view-projection matrix', widths: [] },
  inverseViewProjection: { label: 'inverse view-projection matrix', widths: [] },
} satisfies Record<BuiltIn['value'], { label: string; widths: number[] }>;

const COLOR_NAME = /colou?r|tint|albedo|diffuse|specular|ambient|emiss|background/i;

interface Editing {
  readonly buffer: BufferResource;
  readonly view: DataView;
}

/** Its range is the power of ten that holds the value, and grows only when a typed value falls outside it. */
function Slider({ buffer, view, cell }: Editing & { cell: Cell }) {
  const value = Number(readCell(view, cell.offset, cell.type)) || 0;
  const around = (): [number, number] => {
    const reach = 10 ** Math.ceil(Math.log10(Math.max(Math.abs(value), isFloat(cell.type) ? 0.01 : 10)));
    const highest = value === 0 ? Math.max(reach, 1) : Math.abs(value) === reach ? 2 * reach : reach;
    return [value < 0 ? -highest : 0, highest];
  };
  const [[min, max], setRange] = useState(around);
  if (Number.isFinite(value) && (value < min || value > max * 1.000001)) setRange(around());
  return (
    <input
      type="range"
      className="spacer"
      aria-label={`${cell.name} slider`}
      min={min}
      max={max}
      step={isFloat(cell.type) ? max / 1000 : 1}
      value={value}
      onChange={({ target }) => setCells(buffer, [[cell, parseCell(target.value, cell.type) ?? value]])}
    />
  );
}

function CellInput({ buffer, view, cell }: Editing & { cell: Cell }) {
  const { name, type, offset } = cell;
  if (type === 'bool') {
    const onChange = (checked: boolean): void => setCells(buffer, [[cell, Number(checked)]]);
    return (
      <input
        type="checkbox"
        aria-label={name}
        checked={readCell(view, offset, type) !== 0}
        onChange={({ target }) => onChange(target.checked)}
      />
    );
  }
  return (
    <TextInput
      className="code number"
      label={name}
      value={formatCell(view, offset, type)}
      accepts={(text) => parseCell(text, type) !== undefined}
      onChange={(text) => setCells(buffer, [[cell, parseCell(text, type) ?? 0]])}
    />
  );
}

function ValueInputs({ buffer, view, field: { name, cells } }: Editing & { field: Field }) {
  const [first] = cells;
  const isColor = cells.length >= 3 && isFloat(first.type) && COLOR_NAME.test(name);
  return (
    <>
      {cells.map((cell) => (
        <CellInput key={cell.offset} buffer={buffer} view={view} cell={cell} />
      ))}
      {cells.length === 1 && first.type !== 'bool' && <Slider buffer={buffer} view={view} cell={first} />}
      {isColor && (
        <ColorInput
          label={`${name} colour`}
          value={cells.map(({ offset, type }) => Number(readCell(view, offset, type)))}
          onChange={(rgb) =>
            setCells(
              buffer,
              rgb.map((channel, index) => [cells[index], channel]),
            )
          }
        />
      )}
    </>
  );
}

function SourceMenu({
  buffer,
  field: { name, cells },
  followed,
}: {
  buffer: BufferResource;
  field: Field;
  followed?: BuiltIn;
}) {
  const [{ type, offset }] = cells;
  const others = buffer.builtIns?.filter((each) => each !== followed) ?? [];
  const isPacked = cells.length === 1 || cells[1].offset === offset + 4;
  if ((type !== 'f32' && type !== 'u32' && type !== 'i32') || (!isPacked && !followed)) return null;
  const choices = (Object.entries(BUILT_INS) as [BuiltIn['value'], { label: string; widths: number[] }][])
    .filter(([value, { widths }]) => isPacked && widths.includes(cells.length) && value !== followed?.value)
    .map(([value, { label }]) => ({
      title: `Follow the ${label}`,
      run: () => putResource({ ...buffer, builtIns: [...others, { value, offset, type, components: cells.length }] }),
    }));
  const byHand = { title: 'Set by hand', run: () => putResource({ ...buffer, builtIns: others }) };
  return (
    <Menu label={`Where ${name} comes from`} groups={[followed ? [byHand, ...choices] : choices]}>
      <Activity aria-hidden className={followed ? 'following' : 'muted'} />
    </Menu>
  );
}

export function ConstantsForm({ buffer, layout }: { buffer: BufferResource; layout: Layout }) {
  const bytes = useMemo(() => bytesAtStart(buffer), [buffer]);
  const view = viewOf(bytes);
  const fields = fieldsOf(layout).filter(({ cells }) =>
    cells.every(({ offset, type }) => readCell(view, offset, type) !== undefined),
  );
  return (
    <>
      {fields.slice(0, MOST_FIELDS).map((unnamed) => {
        const { offset } = unnamed.cells[0];
        const field = unnamed.name
          ? unnamed
          : { name: buffer.name, cells: unnamed.cells.map((cell) => ({ ...cell, name: cell.name || buffer.name })) };
        const followed = buffer.builtIns?.find(
          (each) => offset >= each.offset && offset < each.offset + 4 * (each.components ?? 1),
        );
        // A matrix's later rows are part of the same built-in value.
        if (followed && followed.offset !== offset) return null;
        return (
          <Labelled
            key={field.name}
            label={followed?.components === 16 ? field.name.replace(/\[0\]$/, '') : field.name}
          >
            <div className="inline spacer constant-value">
              {followed ? (
                <span className="muted truncate">{BUILT_INS[followed.value].label}</span>
              ) : (
                <ValueInputs buffer={buffer} view={view} field={field} />
              )}
            </div>
            <SourceMenu buffer={buffer} field={field} followed={followed} />
          </Labelled>
        );
      })}
      {fields.length > MOST_FIELDS && <p className="muted">The rest can be edited in the Buffers pane.</p>}
    </>
  );
}
