/** Leaves only bitcasts that go component by component, and those between one 64-bit scalar and its two words. */
import type { Builder } from '../../../ir/builder.ts';
import type { Shader, Value } from '../../../ir/module.ts';
import { fromWords, toWords } from '../../../ir/recipes/words.ts';
import { rewriteShader } from '../../../ir/rewrite.ts';
import { scalarOf } from '../../../ir/types.ts';

export function splitBitcasts(shader: Shader): void {
  rewriteShader(shader, ({ op, type, operands: [value] }, b) => {
    if (op !== 'bitcast') return undefined;
    const [from, to] = [scalarOf(value.type).bits, scalarOf(type).bits];
    if (from === to) return undefined;
    const pieces = toWords(b, value);
    const words = from === 16 ? joinHalves(b, pieces) : pieces;
    const wanted = to === 16 ? words.flatMap((word) => [word, b.op('shr', word, 16)]) : words;
    return fromWords(b, type, (index) => wanted[index]);
  });
}

function joinHalves(b: Builder, halves: readonly Value[]): Value[] {
  return halves.flatMap((half, index) => (index % 2 ? b.op('or', halves[index - 1], b.op('shl', half, 16)) : []));
}
