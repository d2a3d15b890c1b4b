/** Moves 16- and 64-bit values to and from buffers as 32-bit words. */
import type { Builder } from '../../../ir/builder.ts';
import { u32 } from '../../../ir/constants.ts';
import type { Shader, Value } from '../../../ir/module.ts';
import { offsetBy } from '../../../ir/recipes/buffers.ts';
import { fromWords, storeWords, toWords } from '../../../ir/recipes/words.ts';
import { rewriteShader } from '../../../ir/rewrite.ts';
import { scalarOf, U32, vectorOf, widthOf } from '../../../ir/types.ts';

const HALF_MASK = 0xffff;

export function moveWords(shader: Shader): void {
  rewriteShader(shader, (instruction, b) => {
    const { op, operands } = instruction;
    if (op !== 'bufferLoad' && op !== 'bufferStore') return undefined;
    const [buffer, offset, value] = operands;
    const { type } = value ?? instruction;
    const { bits } = scalarOf(type);
    if (bits === 32) return undefined;

    if (op === 'bufferStore') {
      const words = toWords(b, value);
      if (bits === 64) storeWords(b, buffer, offset, words);
      else for (const [index, half] of words.entries()) storeHalf(b, buffer, offsetBy(b, offset, 2 * index), half);
      return null;
    }
    const words = Array.from({ length: widthOf(type) }, (_, index) => {
      const at = offsetBy(b, offset, (index * bits) / 8);
      return bits === 64 ? b.parts(b.bufferLoad(vectorOf(U32, 2), buffer, at)) : loadHalf(b, buffer, at);
    }).flat();
    return fromWords(b, type, (index) => words[index]);
  });
}

/** A buffer may end in the middle of a word, so a half has a bounds check of its own. */
function locateHalf(b: Builder, buffer: Value, offset: Value): { word: Value; shift: Value; inBounds: Value } {
  return {
    word: b.op('and', offset, ~3),
    shift: b.op('shl', b.op('and', offset, 2), 3),
    inBounds: b.op('lt', b.op('or', offset, 1), b.emit('bufferSize', U32, [buffer])),
  };
}

function loadHalf(b: Builder, buffer: Value, offset: Value): Value {
  const { word, shift, inBounds } = locateHalf(b, buffer, offset);
  return b.select(inBounds, b.op('shr', b.bufferLoad(U32, buffer, word), shift), u32(0));
}

/** Another thread may be writing the other half of the word, so this clears and sets only the bits of its own. */
function storeHalf(b: Builder, buffer: Value, offset: Value, half: Value): void {
  const { word, shift, inBounds } = locateHalf(b, buffer, offset);
  b.if(inBounds, () => {
    const zeros = b.op('shl', b.op('xor', half, HALF_MASK), shift);
    b.emit('bufferAtomic', U32, [buffer, word, b.op('not', zeros)], { operation: 'and' });
    b.emit('bufferAtomic', U32, [buffer, word, b.op('shl', half, shift)], { operation: 'or' });
  });
}
