/**
 * Where geometry and mesh shaders leave their primitives. Each invocation or workgroup has a slot with room for the most
 * that it may make, which keeps the primitives in order without any counting first. The draw covers every slot in full,
 * and gives what was not used no area.
 *
 *     slot:       primitives made | vertex | vertex | ... | primitive | primitive | ...
 *     vertex:     the words of each output
 *     primitive:  the index of each corner | the words of each per-primitive output
 */

import { CORNERS, type PrimitiveKind, type Varying } from '../../ir/module.ts';
import { wordCount } from '../../ir/recipes/words.ts';

export const SLOTS = 'slots';
/** Two u32: the first geometry invocation of this batch, and how many it has. */
export const BATCH = 'batch';
/** For each mesh workgroup of the batch, four u32: its group id, and which amplification workgroup launched it. */
export const MESH_GROUPS = 'meshGroups';
/** For each amplification workgroup: three u32 counts of mesh workgroups, then the payload's words. */
export const LAUNCHES = 'launches';
export const LAUNCH_HEADER_BYTES = 12;

export interface SlotLayout {
  readonly primitive: PrimitiveKind;
  readonly maxVertices: number;
  readonly maxPrimitives: number;
  readonly vertexOutputs: readonly Varying[];
  readonly primitiveOutputs: readonly Varying[];
  /** Of a mesh shader. */
  readonly workgroupSize?: readonly number[];
}

export function vertexBytes(outputs: readonly Varying[]): number {
  return outputs.reduce((sum, { type }) => sum + wordCount(type) * 4, 0);
}

/** In bytes. */
export function slotSizes({ primitive, maxVertices, maxPrimitives, vertexOutputs, primitiveOutputs }: SlotLayout): {
  firstVertex: number;
  vertex: number;
  firstPrimitive: number;
  indices: number;
  primitive: number;
  slot: number;
} {
  const [firstVertex, vertex, indices] = [4, vertexBytes(vertexOutputs), CORNERS[primitive] * 4];
  const firstPrimitive = firstVertex + maxVertices * vertex;
  const primitiveBytes = indices + vertexBytes(primitiveOutputs);
  return {
    firstVertex,
    vertex,
    firstPrimitive,
    indices,
    primitive: primitiveBytes,
    slot: firstPrimitive + maxPrimitives * primitiveBytes,
  };
}
