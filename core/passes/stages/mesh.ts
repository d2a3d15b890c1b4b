/** Amplification and mesh shaders as compute shaders. Both are rewritten in place. */
import type { Builder } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import { errorAt } from '../../ir/diagnostics.ts';
import type { InstructionOf } from '../../ir/instructions.ts';
import type { Shader, Value } from '../../ir/module.ts';
import { toolBuffer } from '../../ir/recipes/buffers.ts';
import { loadWords, storeWords, toWords, wordCount } from '../../ir/recipes/words.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import type { SourceRange } from '../../ir/source.ts';
import { scalarOf, U32, vectorOf } from '../../ir/types.ts';
import { walkShader } from '../../ir/walk.ts';
import { LAUNCH_HEADER_BYTES, LAUNCHES, MESH_GROUPS, type SlotLayout, slotSizes, vertexBytes } from './slot-layout.ts';
import { offsetInSlot, WRITTEN_SLOTS } from './slots.ts';

const GROUP_TABLE = toolBuffer(MESH_GROUPS, 'read');

function becomeCompute(shader: Shader): void {
  Object.assign(shader, { stage: 'compute', inputs: [], outputs: [], mesh: undefined });
}

/** Gives the size of its payload in bytes. */
export function lowerAmplification(shader: Shader): number {
  let payloadBytes = 0;
  walkShader(shader, ({ op, operands }) => {
    if (op === 'dispatchMesh') payloadBytes = Math.max(payloadBytes, wordCount(operands[1].type) * 4);
  });
  const launches = toolBuffer(LAUNCHES, 'write');
  rewriteShader(shader, ({ op, operands }, b) => {
    if (op !== 'dispatchMesh') return undefined;
    b.if(b.op('eq', b.systemValue('groupIndex'), 0), () => {
      const [groups, payload] = operands;
      const start = b.op('mul', b.systemValue('groupNumber'), LAUNCH_HEADER_BYTES + payloadBytes);
      storeWords(b, b.resource(launches), start, [...b.parts(groups), ...toWords(b, payload)]);
    });
    return null;
  });
  becomeCompute(shader);
  return payloadBytes;
}

function storeOutput(
  b: Builder,
  layout: SlotLayout,
  slot: Value,
  { varying, component = 0, operands }: InstructionOf<'output'>,
): void {
  const [value, index] = operands;
  const [part, outputs, most, first] = varying.perPrimitive
    ? (['primitive', layout.primitiveOutputs, layout.maxPrimitives, slotSizes(layout).indices] as const)
    : (['vertex', layout.vertexOutputs, layout.maxVertices, 0] as const);
  const within =
    first + vertexBytes(outputs.slice(0, outputs.indexOf(varying))) + component * wordCount(scalarOf(varying.type)) * 4;
  b.if(b.op('lt', index, most), () => {
    const offset = b.op('add', offsetInSlot(b, layout, slot, part, index), within);
    storeWords(b, b.resource(WRITTEN_SLOTS), offset, toWords(b, value));
  });
}

/** Its workgroups run as one list, whichever amplification workgroups launched them. */
export function lowerMesh(shader: Shader, payloadBytes: number, place: SourceRange): SlotLayout {
  if (!shader.mesh) throw errorAt(place, `'${shader.name}' does not say what it outputs`);
  const layout: SlotLayout = {
    primitive: shader.mesh.output,
    maxVertices: shader.mesh.maxVertices,
    maxPrimitives: Math.max(shader.mesh.maxPrimitives, 1),
    vertexOutputs: shader.outputs.filter(({ perPrimitive }) => !perPrimitive),
    primitiveOutputs: shader.outputs.filter(({ perPrimitive }) => perPrimitive),
    workgroupSize: shader.workgroupSize,
  };
  const launches = toolBuffer(LAUNCHES, 'read');
  const slotOf = (b: Builder): Value => b.op('mul', b.systemValue('groupNumber'), slotSizes(layout).slot);
  const rowOf = (b: Builder): Value =>
    b.bufferLoad(vectorOf(U32, 4), b.resource(GROUP_TABLE), b.op('mul', b.systemValue('groupNumber'), 16));
  const groupIdOf = (b: Builder): Value => b.swizzle(rowOf(b), [0, 1, 2]);

  rewriteShader(shader, (instruction, b) => {
    const [first, second] = instruction.operands;
    switch (instruction.op) {
      case 'systemValue': {
        if (instruction.name === 'groupId') return groupIdOf(b);
        if (instruction.name !== 'dispatchThreadId') return undefined;
        return b.op(
          'add',
          b.op('mul', groupIdOf(b), b.vector(shader.workgroupSize.map(u32))),
          b.systemValue('groupThreadId'),
        );
      }
      case 'meshPayload': {
        const start = b.op('mul', b.extract(rowOf(b), 3), LAUNCH_HEADER_BYTES + payloadBytes);
        return loadWords(b, instruction.type, b.resource(launches), b.op('add', start, LAUNCH_HEADER_BYTES));
      }
      case 'setMeshCounts':
        b.bufferStore(b.resource(WRITTEN_SLOTS), slotOf(b), second);
        return null;
      case 'meshIndices':
        b.if(b.op('lt', first, layout.maxPrimitives), () =>
          b.bufferStore(b.resource(WRITTEN_SLOTS), offsetInSlot(b, layout, slotOf(b), 'primitive', first), second),
        );
        return null;
      case 'output':
        storeOutput(b, layout, slotOf(b), instruction);
        return null;
      default:
        return undefined;
    }
  });
  becomeCompute(shader);
  return layout;
}
