/** Texels addressed by whole coordinates, in textures and typed buffers. */
import type { Format } from '../../../ir/formats.ts';
import type { Value } from '../../../ir/module.ts';
import { fitScalar } from '../../../ir/scalars.ts';
import { textureShapeOf } from '../../../ir/signatures.ts';
import { coordinateCount, SCALARS, type ScalarType, scalarOf, type TextureShape } from '../../../ir/types.ts';
import { SLOW } from '../compiler/emitter.ts';
import type { Lowering, Rules } from '../compiler/lowering.ts';
import type { LoopMaker, Register, Row } from '../program.ts';
import type { Image, Texel } from '../resources/image.ts';
import { componentReaders, componentWriters, constantWords, wordCount } from '../words.ts';
import { atomicUpdate } from './atomics.ts';

/** `offset` is -1 if the texel is out of bounds. */
type TexelTask = (image: Image, offset: number, lane: number) => void;

/** The handle, x, y, z, layer and level, with zeros for those that the texture lacks. */
function addressWords([texture, coordinates]: readonly Value[], level: Value | undefined, to: Lowering): Register[] {
  const { dimension, multisampled } = textureShapeOf(texture);
  const given = to.wordsOf(coordinates);
  const axes = coordinateCount(dimension);
  const zero = to.constant(0);
  const position = [0, 1, 2].map((axis) => (axis < axes ? given[axis] : zero));
  const hasLevels = level && !multisampled && dimension !== 'buffer';
  return [...to.wordsOf(texture), ...position, given[axes] ?? zero, hasLevels ? to.wordsOf(level)[0] : zero];
}

function onTexel(make: (results: Row[], operands: Row[]) => TexelTask): LoopMaker {
  return (results, operands, machine) => {
    const [handle, x, y, z, layer, level] = operands.map((row) => row.u32);
    const task = make(results, operands.slice(6));
    return (lanes, count) => {
      const { images } = machine.table;
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) {
        const image = images[handle[l]];
        task(image, image.offsetOf(x[l], y[l], z[l], layer[l], level[l]), l);
      }
    };
  };
}

/** Whether a texel's words are the shader's own, so that every bit can be kept. D3D stores 64 bits as `rg32uint`. */
function isVerbatim({ channels, name }: Format, component: ScalarType): boolean {
  return channels[0] === component.bits || (component.bits === 64 && name === 'rg32uint');
}

export function texelWriter(component: ScalarType, rows: Row[]): (lane: number, texel: Texel) => void {
  const writers = componentWriters(component, rows);
  return (lane, texel) => {
    for (let channel = 0; channel < writers.length; channel++) {
      writers[channel](lane, component.bits === 64 ? fitScalar(component, texel[channel] || 0) : texel[channel]);
    }
  };
}

function loading(component: ScalarType): LoopMaker {
  const missing = [0, 0, 0, 1].flatMap((value) => constantWords(component, fitScalar(component, value)));
  return onTexel((results) => {
    const texel = new Float64Array(4);
    const write = texelWriter(component, results);
    return (image, offset, lane) => {
      if (offset < 0) for (const { i32 } of results) i32[lane] = 0;
      else if (isVerbatim(image.format, component)) {
        const stored = image.format.bytes >> 2;
        for (let word = 0; word < results.length; word++) {
          results[word].i32[lane] = word < stored ? image.words[(offset >>> 2) + word] : missing[word];
        }
      } else {
        image.read(offset, texel);
        write(lane, texel);
      }
    };
  });
}

function storing(component: ScalarType): LoopMaker {
  return onTexel((_, values) => {
    const texel = new Float64Array(4);
    const readers = componentReaders(component, values);
    return (image, offset, lane) => {
      if (offset < 0) return;
      if (isVerbatim(image.format, component)) {
        const stored = image.format.bytes >> 2;
        for (let word = 0; word < stored; word++) image.words[(offset >>> 2) + word] = values[word].i32[lane];
      } else {
        for (let channel = 0; channel < 4; channel++) texel[channel] = Number(readers[channel](lane));
        image.write(offset, texel);
      }
    };
  });
}

function sizeOf({ levels, layers }: Image, level: number, { dimension, multisampled }: TextureShape): number[] {
  if (level >= levels.length) return [0, 0, 0, levels.length];
  const { width, height, depth } = levels[level];
  const third = dimension === '3d' ? depth : dimension === 'cube' ? Math.floor(layers / 6) : layers;
  return [width, height, third, multisampled ? 1 : levels.length];
}

function measuring(shape: TextureShape): LoopMaker {
  return (results, [{ i32: handle }, { u32: level }], machine) =>
    (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) {
        const size = sizeOf(machine.table.images[handle[l]], level[l], shape);
        for (let word = 0; word < 4; word++) results[word].u32[l] = size[word];
      }
    };
}

export const TEXTURE_RULES = {
  textureLoad: ({ type, operands }, to) =>
    to.emit(loading(scalarOf(type)), addressWords(operands, operands[2], to), { results: wordCount(type), cost: SLOW }),

  textureStore: ({ type, operands }, to) => {
    const makeLoop = storing(SCALARS[textureShapeOf(operands[0]).component]);
    const words = [...addressWords(operands, undefined, to), ...to.wordsOf(operands[2])];
    return to.unlessHelper(type, () => to.emit(makeLoop, words, { results: 0, reach: 'effect', cost: SLOW }));
  },

  textureAtomic: ({ type, operation, operands }, to) => {
    const makeLoop = onTexel((results, values) => {
      const update = atomicUpdate(operation, scalarOf(type), results, values);
      return (image, offset, lane) => update(image.words, offset < 0 ? -1 : offset >>> 2, lane);
    });
    const words = [...addressWords(operands, undefined, to), ...to.allWords(operands.slice(2))];
    return to.unlessHelper(type, () =>
      to.emit(makeLoop, words, { results: wordCount(type), reach: 'effect', cost: SLOW }),
    );
  },

  textureSize: ({ operands }, to) =>
    to.emit(measuring(textureShapeOf(operands[0])), to.allWords(operands), { results: 4, cost: SLOW }),
} satisfies Partial<Rules>;
