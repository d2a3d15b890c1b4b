import type { Shader } from '../../ir/module.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import { type Findings, hazard } from './findings.ts';

export function checkAssertions(shader: Shader, findings: Findings): void {
  rewriteShader(shader, (instruction, b) => {
    if (instruction.op !== 'assert') return undefined;
    findings.raiseIf(
      b,
      b.op('not', instruction.operands[0]),
      hazard('ASSERT_FAILED', `Assertion failed: ${instruction.text}`),
    );
    return null;
  });
}
