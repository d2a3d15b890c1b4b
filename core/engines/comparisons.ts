import type { Comparison } from './state.ts';

/** Each asks whether the incoming value stands in that relation to the stored one. */
export const COMPARE: Readonly<Record<Comparison, (incoming: number, stored: number) => boolean>> = {
  never: () => false,
  less: (incoming, stored) => incoming < stored,
  equal: (incoming, stored) => incoming === stored,
  'less-equal': (incoming, stored) => incoming <= stored,
  greater: (incoming, stored) => incoming > stored,
  'not-equal': (incoming, stored) => incoming !== stored,
  'greater-equal': (incoming, stored) => incoming >= stored,
  always: () => true,
};
