import { Table2 } from 'lucide-react';
import type { PreparedProject } from '../../../core/compile/prepared.ts';
import { bufferSize } from '../../../core/project/contents.ts';
import { PROJECT_LIMITS } from '../../../core/project/limits.ts';
import { isMeshFile } from '../../../core/project/meshes.ts';
import { type BufferResource, type Contents, MESH_NAMES } from '../../../core/project/resource-schema.ts';
import { Button } from '../../components/Button.tsx';
import { NumberInput, Select } from '../../components/inputs.tsx';
import { Field } from '../../components/layout.tsx';
import { tableFor } from '../../runtime/reflection.ts';
import { putResource } from '../../state/project.ts';
import { updateView } from '../../state/view.ts';
import { showPane } from '../../state/workbench.ts';
import { meshOf, replaceMesh } from './meshes.ts';

const FILLS = [
  { value: 'zeros', label: 'zeros' },
  { value: 'count', label: '0, 1, 2, …' },
  { value: 'random', label: 'random' },
] as const;
type Fill = (typeof FILLS)[number]['value'] | 'its own values';

const fillOf = (contents: Contents | undefined): Fill =>
  contents === undefined ? 'zeros' : 'sequence' in contents ? contents.sequence : 'its own values';

interface BufferFormProps {
  readonly buffer: BufferResource;
  readonly prepared: PreparedProject;
}

function MeshField({ mesh, prepared: { project } }: { mesh: string; prepared: PreparedProject }) {
  const files = project.files.map(({ name }) => name).filter(isMeshFile);
  return (
    <Field label="Mesh">
      <Select
        label="Mesh"
        options={[...MESH_NAMES, ...files]}
        value={mesh}
        onChange={(next) => replaceMesh(mesh, next)}
      />
    </Field>
  );
}

function ElementFields({ buffer, prepared }: BufferFormProps) {
  const size = bufferSize(buffer);
  const { start, stride, rows, columns } = tableFor(prepared, buffer, size);
  const type = columns[0].type === 'bool' ? 'u32' : columns[0].type;
  const fill = (sequence: Fill): void => {
    if (sequence === 'its own values') return;
    putResource({ ...buffer, size, contents: sequence === 'zeros' ? undefined : { type, sequence } });
  };
  return (
    <>
      <Field label="Elements">
        <NumberInput
          label={`Elements of ${buffer.name}`}
          integer
          min={1}
          max={PROJECT_LIMITS.resourceBytes / stride}
          value={rows}
          onChange={(count) => putResource({ ...buffer, size: start + count * stride })}
        />
        <span className="muted">of {stride} bytes</span>
      </Field>
      <Field label="Starts with">
        <Select<Fill>
          label={`What ${buffer.name} starts with`}
          options={FILLS}
          value={fillOf(buffer.contents)}
          onChange={fill}
        />
        <Button
          icon={Table2}
          onClick={() => {
            updateView({ table: buffer.name });
            showPane('buffers', { focus: true });
          }}
        >
          Table
        </Button>
      </Field>
    </>
  );
}

export function BufferForm({ buffer, prepared }: BufferFormProps) {
  const mesh = meshOf(buffer);
  return mesh === undefined ? (
    <ElementFields buffer={buffer} prepared={prepared} />
  ) : (
    <MeshField mesh={mesh} prepared={prepared} />
  );
}
