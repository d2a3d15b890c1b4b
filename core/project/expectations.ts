import { elementSize, fromBase64, readElement, viewOf } from './bytes.ts';
import type { ElementType } from './resource-schema.ts';
import type { Expectation } from './schema.ts';

export interface Verdict {
  readonly name: string;
  readonly passed: boolean;
  /** The first difference. */
  readonly fault?: string;
}

const SMALLEST_NORMAL: Partial<Record<ElementType, number>> = { f16: 2 ** -14, f32: 2 ** -126, f64: 2 ** -1022 };

function floatsAgree(expectation: Expectation, got: number, wanted: number, ulpsApart: bigint): boolean {
  const { type, epsilon, ulps, zeroTolerance = 0, preserveDenormals } = expectation;
  if (Number.isNaN(got) || Number.isNaN(wanted)) return Number.isNaN(got) && Number.isNaN(wanted);
  if (epsilon === undefined && ulps === undefined) return false;
  const flushed = !preserveDenormals && got === 0 && Math.abs(wanted) < (SMALLEST_NORMAL[type] ?? 0);
  if (got === wanted || flushed) return true;
  if (epsilon !== undefined) return Math.abs(got - wanted) < epsilon;
  const nearZero = zeroTolerance > 0 && Math.min(Math.abs(got), Math.abs(wanted)) <= zeroTolerance;
  return nearZero ? Math.abs(got - wanted) <= zeroTolerance : ulpsApart <= BigInt(ulps ?? 0);
}

function firstFault(expectation: Expectation, actual: Uint8Array | undefined): string | undefined {
  const { resource, type } = expectation;
  const expected = fromBase64(expectation.base64);
  if (!actual) return `there is no buffer or texture named '${resource}'`;
  if (actual.length !== expected.length) return `${resource} has ${actual.length} bytes; expected ${expected.length}`;
  const views = [viewOf(actual), viewOf(expected)];
  const bitsType = `u${elementSize(type) * 8}` as ElementType;
  for (let index = 0; index < Math.floor(expected.length / elementSize(type)); index++) {
    const [gotBits, wantedBits] = views.map((view) => BigInt(readElement(view, index, bitsType)));
    if (gotBits === wantedBits) continue;
    const [got, wanted] = views.map((view) => readElement(view, index, type));
    const apart = gotBits > wantedBits ? gotBits - wantedBits : wantedBits - gotBits;
    if (type in SMALLEST_NORMAL && floatsAgree(expectation, Number(got), Number(wanted), apart)) continue;
    return `${resource}[${index}] is ${got}; expected ${wanted}`;
  }
  return undefined;
}

export function judge(expectation: Expectation, actual: Uint8Array | undefined): Verdict {
  const fault = firstFault(expectation, actual);
  return { name: expectation.name, passed: fault === undefined, fault };
}
