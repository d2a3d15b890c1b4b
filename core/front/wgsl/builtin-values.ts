/** What `@builtin(name)` means: as an input of some stages, as an output of one, or both. */
import type { Builder } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import type { Shader, Stage, Value, Varying } from '../../ir/module.ts';
import type { SystemValue } from '../../ir/system-values.ts';
import type { Extension } from './directives.ts';
import { BOOL, F32, type Type, U32, vectorOf } from './types.ts';

export interface BuiltinValue {
  /** For `clip_distances`, the type of each element of an array. */
  readonly type: Type;
  readonly input?: {
    readonly stages: readonly Stage[];
    readonly read: (b: Builder, shader: Pick<Shader, 'workgroupSize'>) => Value;
  };
  readonly output?: { readonly stage: Stage } & Pick<Varying, 'semantic' | 'builtin'>;
  readonly extension?: Extension;
}

type Read = NonNullable<BuiltinValue['input']>['read'];

function input(type: Type, source: SystemValue | Read, ...stages: Stage[]): BuiltinValue {
  return { type, input: { stages, read: typeof source === 'string' ? (b) => b.systemValue(source) : source } };
}

const sum =
  (first: SystemValue, second: SystemValue): Read =>
  (b) =>
    b.op('add', b.systemValue(first), b.systemValue(second));

function linearIndex(b: Builder, position: Value, extent: Value): Value {
  const [[x, y, z], [width, height]] = [b.parts(position), b.parts(extent)];
  return b.op('add', x, b.op('mul', width, b.op('add', y, b.op('mul', height, z))));
}

const globalIndex: Read = (b, { workgroupSize }) =>
  linearIndex(
    b,
    b.systemValue('dispatchThreadId'),
    b.op('mul', b.systemValue('groupCount'), b.vector(workgroupSize.map(u32))),
  );

const subgroupCount: Read = (b, { workgroupSize: [x, y, z] }) =>
  b.op('add', b.op('div', x * y * z - 1, b.systemValue('laneCount')), 1);

const VEC3U = vectorOf(U32, 3);
const ofSubgroups = (value: BuiltinValue): BuiltinValue => ({ ...value, extension: 'subgroups' });

export const BUILTIN_VALUES: Readonly<Record<string, BuiltinValue>> = {
  vertex_index: input(U32, sum('vertexId', 'firstVertex'), 'vertex'),
  instance_index: input(U32, sum('instanceId', 'firstInstance'), 'vertex'),
  position: {
    ...input(vectorOf(F32, 4), 'fragmentPosition', 'pixel'),
    output: { stage: 'vertex', semantic: 'SV_POSITION', builtin: 'position' },
  },
  clip_distances: {
    type: F32,
    output: { stage: 'vertex', semantic: 'SV_CLIPDISTANCE', builtin: 'clipDistance' },
    extension: 'clip_distances',
  },
  front_facing: input(BOOL, 'frontFacing', 'pixel'),
  primitive_index: { ...input(U32, 'primitiveId', 'pixel'), extension: 'primitive_index' },
  sample_index: input(U32, 'sampleIndex', 'pixel'),
  sample_mask: {
    ...input(U32, 'coverage', 'pixel'),
    output: { stage: 'pixel', semantic: 'SV_COVERAGE', builtin: 'coverage' },
  },
  frag_depth: { type: F32, output: { stage: 'pixel', semantic: 'SV_DEPTH', builtin: 'depth' } },
  local_invocation_id: input(VEC3U, 'groupThreadId', 'compute'),
  local_invocation_index: input(U32, 'groupIndex', 'compute'),
  global_invocation_id: input(VEC3U, 'dispatchThreadId', 'compute'),
  global_invocation_index: input(U32, globalIndex, 'compute'),
  workgroup_id: input(VEC3U, 'groupId', 'compute'),
  workgroup_index: input(U32, (b) => linearIndex(b, b.systemValue('groupId'), b.systemValue('groupCount')), 'compute'),
  num_workgroups: input(VEC3U, 'groupCount', 'compute'),
  subgroup_invocation_id: ofSubgroups(input(U32, 'laneIndex', 'compute', 'pixel')),
  subgroup_size: ofSubgroups(input(U32, 'laneCount', 'compute', 'pixel')),
  subgroup_id: ofSubgroups(
    input(U32, (b) => b.op('div', b.systemValue('groupIndex'), b.systemValue('laneCount')), 'compute'),
  ),
  num_subgroups: ofSubgroups(input(U32, subgroupCount, 'compute')),
};
