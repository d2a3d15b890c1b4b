import type { Severity } from '../../ir/diagnostics.ts';

export const HAZARD_CODES = {
  OUT_OF_BOUNDS: {
    severity: 'error',
    meaning: 'An index or offset lies outside its buffer, texture, array or vector.',
  },
  UNINITIALIZED_READ: { severity: 'error', meaning: 'A local or group-shared variable is read before it is written.' },
  NAN_PRODUCED: {
    severity: 'warning',
    meaning: 'An operation on numbers gave NaN. Those that pass one on are not reported.',
  },
  DIVIDE_BY_ZERO: { severity: 'error', meaning: 'An integer is divided by zero.' },
  DATA_RACE: {
    severity: 'error',
    meaning: 'Two threads touch the same group-shared or buffer memory, one of them writing, with no barrier between.',
  },
  DIVERGENT_BARRIER: {
    severity: 'error',
    meaning: 'Some threads of a workgroup reach a barrier more often than others.',
  },
  DIVERGENT_DERIVATIVE: {
    severity: 'info',
    meaning: 'A derivative, or a sample that needs one, is taken where some pixels of the quad do not go.',
  },
  ASSERT_FAILED: { severity: 'error', meaning: 'The condition of an `assert` is false.' },
  LOOP_LIMIT: { severity: 'error', meaning: 'A loop ran for so long that it was stopped.' },
} as const satisfies Record<string, { severity: Severity; meaning: string }>;

export type HazardCode = keyof typeof HAZARD_CODES;
