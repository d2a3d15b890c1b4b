import type { Builder } from '../../ir/builder.ts';
import { constantNumber } from '../../ir/constants.ts';
import type { Shader, Value } from '../../ir/module.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import type { SourceRange } from '../../ir/source.ts';
import type { Finding, Findings } from '../hazards/findings.ts';
import { RAY_CODES, type RayCode } from './codes.ts';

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

/** Raises findings from the scheduler at the line of whichever `TraceRay` or `CallShader` it is serving. */
export class RequestChecks {
  constructor(
    /** Absent unless validation is on. */
    private readonly findings: Findings | undefined,
    private readonly sites: readonly (SourceRange | undefined)[],
    private readonly siteRegister: Value,
  ) {}

  get enabled(): boolean {
    return this.findings !== undefined;
  }

  raise(b: Builder, finding: Finding, details: () => Readonly<Record<string, Value>> = () => ({})): void {
    const { findings } = this;
    if (!findings) return;
    const recorded = details();
    const slots = this.sites.map((range) => findings.slot(b, { ...finding, range }, Object.keys(recorded)));
    const [first, second = first] = slots.map((slot) => constantNumber(slot) ?? 0);
    findings.report(
      b,
      b.op('add', b.op('mul', b.load(this.siteRegister), second - first), first),
      Object.values(recorded),
    );
  }
}
