import { COMPARISONS } from '../../../core/engines/state.ts';
import { type Graphics, TOPOLOGIES } from '../../../core/project/pipeline-schema.ts';
import { ColorInput } from '../../components/ColorInput.tsx';
import { Checkbox, NumberInput, Select } from '../../components/inputs.tsx';
import { Field } from '../../components/layout.tsx';

type State = Graphics['state'];
type Blend = State['targets'][number]['blend'];
type Equation = NonNullable<Blend>['color'];

const sum = (source: Equation['source'], destination: Equation['source']): Equation => ({
  source,
  destination,
  operation: 'add',
});
const OVER = sum('one', 'one-minus-src-alpha');
const BLENDS: Readonly<Record<string, Blend>> = {
  off: undefined,
  alpha: { color: sum('src-alpha', 'one-minus-src-alpha'), alpha: OVER },
  premultiplied: { color: OVER, alpha: OVER },
  additive: { color: sum('one', 'one'), alpha: sum('one', 'one') },
  multiply: { color: sum('dst', 'zero'), alpha: sum('dst-alpha', 'zero') },
};

const describe = (blend: Blend): string =>
  [blend?.color, blend?.alpha].map((each) => [each?.source, each?.destination, each?.operation]).join();
const nameOf = (blend: Blend): string =>
  Object.keys(BLENDS).find((name) => describe(BLENDS[name]) === describe(blend)) ?? 'custom';

const FRONT_FACES = [
  { value: 'cw', label: 'front is clockwise' },
  { value: 'ccw', label: 'front is anticlockwise' },
] as const;

interface GraphicsFormProps {
  readonly graphics: Graphics;
  onChange(change: Partial<Graphics>): void;
}

export function GraphicsForm({ graphics, onChange: change }: GraphicsFormProps) {
  const { state, clearColor = [0, 0, 0, 0] } = graphics;
  const changeState = (part: Partial<State>): void => change({ state: { ...state, ...part } });
  const setBlend = (target: number, name: string): void => {
    const targets = Array.from(
      { length: Math.max(state.targets.length, target + 1) },
      (_, at) => state.targets[at] ?? {},
    );
    changeState({ targets: targets.with(target, { ...targets[target], blend: BLENDS[name] }) });
  };
  const countInput = (key: 'count' | 'instances', label: string, placeholder: string) => (
    <NumberInput
      label={label}
      integer
      min={0}
      max={2 ** 32 - 1}
      placeholder={placeholder}
      value={graphics[key]}
      onChange={(value) => change({ [key]: value })}
      onClear={() => change({ [key]: undefined })}
    />
  );
  return (
    <>
      <Field label="Topology">
        <Select
          label="Topology"
          options={TOPOLOGIES}
          value={graphics.topology}
          onChange={(topology) => change({ topology })}
        />
      </Field>
      <Field label={graphics.indexBuffer ? 'Indices' : 'Vertices'}>
        {countInput('count', 'Vertices or indices', 'auto')}
      </Field>
      <Field label="Instances">{countInput('instances', 'Instances', '1')}</Field>
      <Field label="Cull">
        <Select
          label="Cull"
          options={['none', 'front', 'back']}
          value={state.cull}
          onChange={(cull) => changeState({ cull })}
        />
        <Select
          label="Front face"
          options={FRONT_FACES}
          value={state.frontFace}
          onChange={(frontFace) => changeState({ frontFace })}
        />
      </Field>
      <Field label="Depth test">
        <Select
          label="Depth test"
          options={COMPARISONS}
          value={state.depthCompare}
          onChange={(depthCompare) => changeState({ depthCompare })}
        />
        <Checkbox label="Write depth" value={state.depthWrite} onChange={(depthWrite) => changeState({ depthWrite })} />
      </Field>
      {graphics.targets.map((name, target) => (
        <Field key={name} label={graphics.targets.length > 1 ? `Blend ${name}` : 'Blend'}>
          <Select
            label={`Blend ${name}`}
            options={Object.keys(BLENDS)}
            value={nameOf(state.targets[target]?.blend)}
            onChange={(blend) => setBlend(target, blend)}
          />
        </Field>
      ))}
      <Field label="Clear colour">
        <ColorInput label="Clear colour" value={clearColor} onChange={(rgb) => change({ clearColor: [...rgb, 1] })} />
      </Field>
    </>
  );
}
