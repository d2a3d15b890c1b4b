import { u32 } from '../../ir/constants.ts';
import type { Shader } from '../../ir/module.ts';
import { toolBuffer } from '../../ir/recipes/buffers.ts';
import { storeWords, toWords } from '../../ir/recipes/words.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import { scalarOf, U32, widthOf } from '../../ir/types.ts';
import { emitIdentity } from '../trace/identity.ts';
import { selectedStageOf } from '../trace/selection.ts';
import { LOG, LOG_BYTES, type PrintSite } from './layout.ts';

const LOG_BUFFER = toolBuffer(LOG, 'write');

/** Makes each `print` append its arguments to the log buffer, and adds its description to `sites`. */
export function lowerPrints(shader: Shader, sites: PrintSite[]): void {
  rewriteShader(shader, (instruction, b) => {
    if (instruction.op !== 'print') return undefined;
    const { format, operands, origin } = instruction;
    const described = operands.map(({ type }) => ({ scalar: scalarOf(type).name, width: widthOf(type) }));
    const site =
      sites.push({ format, range: origin?.range, stage: selectedStageOf(shader.stage), arguments: described }) - 1;
    const words = [
      u32(site),
      ...b.parts(emitIdentity(b, shader.stage)),
      ...operands.flatMap((operand) => toWords(b, operand)),
    ];
    const log = b.resource(LOG_BUFFER);
    // A full log is left alone, so that its counter cannot come round to zero.
    b.if(b.op('lt', b.emit('bufferAtomic', U32, [log, u32(0), u32(0)], { operation: 'or' }), LOG_BYTES / 4), () => {
      const used = b.emit('bufferAtomic', U32, [log, u32(0), u32(words.length)], { operation: 'add' });
      storeWords(b, log, b.op('mul', b.op('add', used, 1), 4), words);
    });
    return null;
  });
}
