/** WebGPU has no typed buffers, so they are raw buffers with the format's conversions in the shader. */
import type { Builder } from '../../ir/builder.ts';
import { constant, u32 } from '../../ir/constants.ts';
import type { Format } from '../../ir/formats.ts';
import type { Instruction } from '../../ir/instructions.ts';
import type { Value } from '../../ir/module.ts';
import { elementOffset } from '../../ir/recipes/buffers.ts';
import { textureShapeOf } from '../../ir/signatures.ts';
import { SCALARS, U32 } from '../../ir/types.ts';
import { formatSeenAs, readTexel, writeTexel } from './texels.ts';

export function lowerTypedBuffer(
  b: Builder,
  instruction: Instruction,
  bytes: Value,
  bound: Format,
  granule: number,
): Value | undefined {
  const [handle, index, ...given] = instruction.operands;
  const component = SCALARS[textureShapeOf(handle).component];
  const format = formatSeenAs(bound, component);
  const length = b.op('div', b.emit('bufferSize', U32, [bytes]), format.bytes);
  if (instruction.op === 'textureSize') return b.vector([length, u32(1), u32(1), u32(1)]);

  const offset = elementOffset(b, index, format.bytes);
  const inBounds = b.op('lt', index, length);
  // Otherwise the raw buffer's own check of each word is enough.
  const mayBeCut = format.bytes % 4 !== 0 || granule % format.bytes !== 0;
  if (instruction.op === 'textureAtomic') {
    return b.emit('bufferAtomic', instruction.type, [bytes, offset, ...given], { operation: instruction.operation });
  }
  if (instruction.op === 'textureStore') {
    const store = (): void => writeTexel(b, bytes, offset, format, given[0]);
    if (mayBeCut) b.if(inBounds, store);
    else store();
    return undefined;
  }
  const checked = (value: Value, channel: number): Value =>
    mayBeCut || channel >= format.channels.length ? b.select(inBounds, value, constant(component, 0)) : value;
  return b.vector(b.parts(readTexel(b, bytes, offset, format, component)).map(checked));
}
