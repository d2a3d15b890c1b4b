/** The state of a sampler, which generated code depends on wherever it samples without the hardware's help. */

export const COMPARISONS = [
  'never',
  'less',
  'equal',
  'less-equal',
  'greater',
  'not-equal',
  'greater-equal',
  'always',
] as const;
export type Comparison = (typeof COMPARISONS)[number];

export const FILTERS = ['nearest', 'linear'] as const;
/** `border` is transparent black. */
export const ADDRESS_MODES = ['clamp-to-edge', 'repeat', 'mirror-repeat', 'border', 'mirror-once'] as const;

export interface SamplerState {
  readonly minFilter: (typeof FILTERS)[number];
  readonly magFilter: (typeof FILTERS)[number];
  readonly mipFilter: (typeof FILTERS)[number];
  readonly address: (typeof ADDRESS_MODES)[number];
  /** For the second and third axes, where they differ from the first. */
  readonly addressV?: (typeof ADDRESS_MODES)[number];
  readonly addressW?: (typeof ADDRESS_MODES)[number];
  readonly minLevel?: number;
  readonly maxLevel?: number;
  readonly levelBias?: number;
  readonly comparison?: Comparison;
}

export function addressMode(state: SamplerState, axis: number): SamplerState['address'] {
  return (axis === 1 ? state.addressV : axis === 2 ? state.addressW : undefined) ?? state.address;
}
