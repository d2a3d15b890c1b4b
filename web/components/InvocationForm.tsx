import { Bug, X } from 'lucide-react';
import { type FormEvent, useState } from 'react';
import { identityOf, type SelectedStage, selectionOf } from '../../core/passes/trace/selection.ts';
import { useStore } from '../state/store.ts';
import { select } from '../state/view.ts';
import { Button, IconButton } from './Button.tsx';
import { Select } from './inputs.tsx';

const XYZ = ['x', 'y', 'z'];
/** Those that are debugged most come first. */
const STAGES = {
  pixel: { label: 'Pixel', fields: ['x', 'y'] },
  ray: { label: 'Ray', fields: XYZ },
  compute: { label: 'Thread', fields: XYZ },
  vertex: { label: 'Vertex', fields: ['index', 'instance'] },
  geometry: { label: 'Primitive', fields: ['index', 'instance'] },
  mesh: { label: 'Mesh thread', fields: XYZ },
  amplification: { label: 'Amplification thread', fields: XYZ },
} satisfies Record<SelectedStage, { label: string; fields: string[] }>;

interface InvocationFormProps {
  readonly label: string;
  /** The stages to offer. */
  readonly present: readonly SelectedStage[];
  /** The draw or dispatch to debug; if absent, that of the selection, or else the last with the stage. */
  readonly event?: number;
}

/** Chooses any invocation by number: a thread, a pixel, a vertex, a primitive or a ray. */
export function InvocationForm({ label: title, present, event: chosenEvent }: InvocationFormProps) {
  const selection = useStore(({ view }) => view.selection);
  const [chosen, choose] = useState({ stage: selection?.stage, over: selection });
  const stages = (Object.keys(STAGES) as SelectedStage[]).filter((each) => present.includes(each));
  const wanted = chosen.over === selection ? chosen.stage : selection?.stage;
  const stage = stages.find((each) => each === wanted) ?? stages[0];
  if (!stage) return null;

  const { label, fields } = STAGES[stage];
  const same = selection?.stage === stage ? selection : undefined;
  const identity = same ? identityOf(same) : [0, 0, 0];
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    select(selectionOf(stage, [...fields.map((name) => Number(form.get(name))), 0], chosenEvent ?? same?.event));
  };
  return (
    <form className="toolbar invocation-picker" aria-label={title} onSubmit={submit}>
      {stages.length > 1 ? (
        <Select
          label="Stage"
          options={stages.map((value) => ({ value, label: STAGES[value].label }))}
          value={stage}
          onChange={(next) => choose({ stage: next, over: selection })}
        />
      ) : (
        <span>{label}</span>
      )}
      {fields.map((name, index) => (
        <label key={`${stage} ${name} ${identity[index]}`} className="inline muted">
          {name}
          <input
            className="input code number"
            type="number"
            name={name}
            min={0}
            max={2 ** 32 - 1}
            required
            defaultValue={identity[index]}
          />
        </label>
      ))}
      <Button type="submit" icon={Bug}>
        Debug
      </Button>
      {selection && <IconButton icon={X} label="Clear the selection" onClick={() => select(undefined)} />}
    </form>
  );
}
