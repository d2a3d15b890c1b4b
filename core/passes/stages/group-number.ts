import type { Shader } from '../../ir/module.ts';
import { rewriteShader } from '../../ir/rewrite.ts';

/** Runs after the stages are lowered, since a mesh shader's `groupId` is not that of the dispatch that runs it. */
export function lowerGroupNumber(shader: Shader): void {
  rewriteShader(shader, (instruction, b) => {
    if (instruction.op !== 'systemValue' || instruction.name !== 'groupNumber') return undefined;
    const [[x, y, z], [width, height]] = [b.parts(b.systemValue('groupId')), b.parts(b.systemValue('groupCount'))];
    return b.op('add', x, b.op('mul', width, b.op('add', y, b.op('mul', height, z))));
  });
}
