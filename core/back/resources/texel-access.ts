/** Loads, stores, atomics and sizes of textures, with D3D's results out of bounds. */
import type { Builder } from '../../ir/builder.ts';
import { constantNumber, u32, zero } from '../../ir/constants.ts';
import type { Instruction } from '../../ir/instructions.ts';
import type { Value } from '../../ir/module.ts';
import { VOID } from '../../ir/types.ts';
import type { Image } from './images.ts';

function positionOf(b: Builder, { handle }: Image, address: Value): Value {
  if (handle.dimension !== '1d') return address;
  const [x, ...layer] = b.parts(address);
  return b.vector([x, u32(0), ...layer]);
}

function contains(b: Builder, image: Image, position: Value, level?: Value): Value {
  const dimensions = image.texels.dimensions(b);
  const size = level ? image.levelSize(b, dimensions, level) : dimensions;
  const inside = b.op('all', b.op('lt', position, b.swizzle(size, [0, 1, 2].slice(0, image.axes))));
  return level ? b.op('and', inside, b.op('lt', level, b.extract(dimensions, 3))) : inside;
}

function sizeOf(b: Builder, image: Image, level: Value): Value {
  const dimensions = image.texels.dimensions(b);
  const levels = b.extract(dimensions, 3);
  const [width, height, third] = b.parts(image.levelSize(b, dimensions, level));
  const size = b.vector([width, height, image.handle.dimension === 'cube' ? b.op('div', third, 6) : third]);
  const checked = constantNumber(level) === 0 ? size : b.select(b.op('lt', level, levels), size, zero(size.type));
  return b.vector([checked, image.handle.multisampled ? u32(1) : levels]);
}

export function lowerTexelAccess(b: Builder, image: Image, instruction: Instruction): Value {
  const { type, operands } = instruction;
  const { helpers, texels } = image;
  if (instruction.op === 'textureSize') return sizeOf(b, image, operands[1]);
  const [, address, value, comparand] = operands;
  const position = positionOf(b, image, address);

  if (instruction.op === 'textureStore') {
    return helpers.call(b, 'store', { position, texel: value }, VOID, (b, { position, texel }) => {
      b.if(contains(b, image, position), () => texels.store(b, position, texel));
      return undefined;
    });
  }
  if (instruction.op === 'textureAtomic') {
    const { operation } = instruction;
    return helpers.call(b, operation, { position, value, comparand }, type, (b, { position, value, comparand }) => {
      const operands = [...(texels.locate?.(b, position) ?? []), value, ...(comparand ? [comparand] : [])];
      b.if(contains(b, image, position), () => b.return(b.emit('bufferAtomic', type, operands, { operation })));
      return zero(type);
    });
  }
  // Every texture has one sample.
  const level = image.handle.multisampled || constantNumber(value) === 0 ? undefined : value;
  return helpers.call(b, 'load', { position, level }, type, (b, { position, level }) => {
    b.if(contains(b, image, position, level), () => b.return(texels.load(b, position, level ?? u32(0))));
    return zero(type);
  });
}
