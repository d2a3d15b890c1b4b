import { Bug, X } from 'lucide-react';
import { type FormEvent, useState } from 'react';
import { identityOf, type SelectedStage, selectedStageOf, selectionOf } from '../../../core/passes/trace/selection.ts';
import { Button, IconButton } from '../../components/Button.tsx';
import { Select } from '../../components/inputs.tsx';
import { useStore } from '../../state/store.ts';
import { select } from '../../state/view.ts';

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

/** Chooses any invocation by number: a thread, a pixel, a vertex, a primitive or a ray. */
export function InvocationPicker() {
  const pipelines = useStore(({ prepared }) => prepared?.project.pipelines);
  const selection = useStore(({ view }) => view.selection);
  const [chosen, choose] = useState({ stage: selection?.stage, over: selection });
  const present = pipelines?.flatMap(({ shaders }) => shaders.map((shader) => selectedStageOf(shader.stage))) ?? [];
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
    select(selectionOf(stage, [...fields.map((name) => Number(form.get(name))), 0], same?.event));
  };
  return (
    <form className="toolbar invocation-picker" aria-label="Invocation to debug" onSubmit={submit}>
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
