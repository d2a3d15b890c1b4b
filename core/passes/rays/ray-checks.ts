import type { Builder } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import type { Shader, Value } from '../../ir/module.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import type { SourceRange } from '../../ir/source.ts';
import type { Finding, Findings } from '../hazards/findings.ts';
import { RAY_CODES, type RayCode } from './codes.ts';
import { WordRegisters } from './registers.ts';

export function rayFinding(code: RayCode, text: string, details?: Finding['details']): Finding {
  return { code, severity: RAY_CODES[code].severity, text, details };
}

export function checkRays(shader: Shader, findings: Findings): void {
  rewriteShader(shader, ({ op, operands }, b) => {
    if (op !== 'traceRay' && op !== 'rayQueryTrace') return undefined;
    const [origin, tMin, direction, tMax] = operands.slice(op === 'traceRay' ? 6 : 4);
    const hasNan = [origin, tMin, direction, tMax].map((value) => b.op('any', b.op('isNan', value)));
    const invalid = [...hasNan, b.op('gt', tMin, tMax), b.op('lt', tMin, 0)].reduce((any, next) =>
      b.op('or', any, next),
    );
    findings.raiseIf(
      b,
      invalid,
      rayFinding('INVALID_RAY', 'The ray has a NaN, or its TMin is negative or above its TMax.'),
    );
    return undefined;
  });
}

/**
 * Raises findings from the scheduler at the line of whichever `TraceRay` or `CallShader` it is serving. A finding waits in
 * registers until the next `flush`, because drivers inline every report, and one for each check made compiling slow.
 */
export class RequestChecks {
  /** By the number of details: the slot, or zero, and then those details. */
  private readonly pending = new Map<number, WordRegisters>();

  constructor(
    /** Absent unless validation is on. */
    private readonly findings: Findings | undefined,
    private readonly sites: readonly (SourceRange | undefined)[],
    private readonly siteRegister: Value,
  ) {}

  get enabled(): boolean {
    return this.findings !== undefined;
  }

  /** Raises the last of the alternatives whose condition holds, or else `finding`. */
  raise(
    b: Builder,
    finding: Finding,
    details: Readonly<Record<string, Value>> = {},
    alternatives: readonly (readonly [condition: Value, finding: Finding])[] = [],
  ): void {
    const { findings } = this;
    if (!findings) return;
    const names = Object.keys(details);
    const slotsOf = (each: Finding): Value[] => this.sites.map((range) => findings.slot(b, { ...each, range }, names));
    const [first, second = first] = slotsOf(finding);
    const chosen = alternatives.reduce(
      (slot, [condition, other]) => b.select(condition, slotsOf(other)[0], slot),
      first,
    );
    const slot = b.op('add', chosen, b.op('mul', b.load(this.siteRegister), b.op('sub', second, first)));
    const registers = this.pending.get(names.length) ?? new WordRegisters(`finding${names.length}_`);
    this.pending.set(names.length, registers);
    for (const [at, word] of [slot, ...Object.values(details)].entries()) b.store(registers.at(at), word);
  }

  isPending(b: Builder): Value {
    const slots = [...this.pending.values()].map(({ words }) => b.load(words[0]));
    return b.op(
      'ne',
      slots.reduce((any, slot) => b.op('or', any, slot), u32(0)),
      0,
    );
  }

  /** Reports what the code emitted so far may have raised. */
  flush(b: Builder): void {
    for (const { words } of this.pending.values()) {
      b.if(b.op('ne', b.load(words[0]), 0), () => {
        const [slot, ...details] = words.map((word) => b.load(word));
        this.findings?.report(b, slot, details);
        b.store(words[0], 0);
      });
    }
  }
}
