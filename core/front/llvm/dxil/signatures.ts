/** A stage's inputs and outputs. An element of a signature has a varying for each of its rows. */
import type { Stage, Varying, VaryingBuiltin } from '../../../ir/module.ts';
import type { SystemValue } from '../../../ir/system-values.ts';
import { BOOL, vectorOf } from '../../../ir/types.ts';
import { refuse } from '../refusal.ts';
import type { Metadata } from '../syntax/ast.ts';
import { asNumber, asString, itemsOf, taggedValues } from '../syntax/metadata.ts';
import { componentType, widened } from './components.ts';

export interface Element {
  readonly name: string;
  /** None, if the fixed hardware supplies it. */
  readonly rows: readonly Varying[];
  readonly systemValue?: SystemValue;
}

export type Signature = ReadonlyMap<number, Element>;

/** These two tables are keyed by DXIL's `SemanticKind`. */
const BUILTINS: Readonly<Record<number, VaryingBuiltin>> = {
  3: 'position',
  4: 'renderTargetIndex',
  5: 'viewportIndex',
  6: 'clipDistance',
  7: 'cullDistance',
  10: 'primitiveId',
  14: 'coverage',
  16: 'target',
  17: 'depth',
  18: 'depth',
  19: 'depth',
  20: 'stencilRef',
  30: 'cullPrimitive',
};

const SYSTEM_INPUTS: Readonly<Partial<Record<Stage, Readonly<Record<number, SystemValue>>>>> = {
  vertex: { 1: 'vertexId', 2: 'instanceId' },
  geometry: { 10: 'primitiveId' },
  pixel: {
    3: 'fragmentPosition',
    10: 'primitiveId',
    12: 'sampleIndex',
    13: 'frontFacing',
    14: 'coverage',
    28: 'barycentrics',
  },
};

/** By DXIL's `InterpolationMode`. */
const INTERPOLATIONS: readonly Pick<Varying, 'interpolation' | 'sampling'>[] = [
  {},
  { interpolation: 'flat' },
  { interpolation: 'perspective' },
  { interpolation: 'perspective', sampling: 'centroid' },
  { interpolation: 'linear' },
  { interpolation: 'linear', sampling: 'centroid' },
  { interpolation: 'perspective', sampling: 'sample' },
  { interpolation: 'linear', sampling: 'sample' },
];

const STREAM_TAG = 0;

export function readSignature(
  list: Metadata | undefined,
  stage: Stage,
  side: 'input' | 'output' | 'primitive',
): Signature {
  const elements = itemsOf(list).map((node): [number, Element] => {
    const record = itemsOf(node);
    const [id, , component, kind, , interpolation, , columns] = record.map(asNumber);
    const name = asString(record[1]);
    const systemValue = side === 'input' ? SYSTEM_INPUTS[stage]?.[kind] : undefined;
    if (systemValue) return [id, { name, rows: [], systemValue }];

    const scalar = componentType(component);
    if (!scalar || !(columns >= 1 && columns <= 4)) refuse(`the signature's element ${name} is malformed`);
    const builtin = BUILTINS[kind];
    const stream = asNumber(taggedValues(itemsOf(record[10])).get(STREAM_TAG));
    const rows = itemsOf(record[4]).map(
      (index): Varying => ({
        semantic: name.toUpperCase(),
        index: asNumber(index),
        type: vectorOf(builtin === 'cullPrimitive' ? BOOL : widened(scalar), columns),
        ...(builtin && { builtin }),
        ...(builtin !== 'position' && INTERPOLATIONS[interpolation]),
        ...(side === 'primitive' && { perPrimitive: true }),
        ...(stream > 0 && { stream }),
      }),
    );
    return [id, { name, rows }];
  });
  return new Map(elements);
}

export function varyingsOf(signature: Signature): Varying[] {
  return [...signature.values()].flatMap(({ rows }) => rows);
}
