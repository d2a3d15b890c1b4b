/** Every built-in function. To add one, add its row (see `signature.ts`) to the file of its kind. */
import { ATOMIC_FUNCTIONS } from './atomics.ts';
import { BITS } from './bits.ts';
import { CONTROL } from './control.ts';
import { MATH } from './math.ts';
import { RAYS } from './rays.ts';
import type { Intrinsic } from './signature.ts';
import { WAVES } from './waves.ts';

export const INTRINSICS: ReadonlyMap<string, Intrinsic> = new Map(
  Object.entries({ ...MATH, ...BITS, ...WAVES, ...ATOMIC_FUNCTIONS, ...CONTROL, ...RAYS }),
);

const LEGACY_SAMPLING = ['1D', '2D', '3D', 'CUBE'].flatMap((shape) =>
  ['', 'bias', 'grad', 'lod', 'proj'].map((variant) => `tex${shape}${variant}`),
);

/** Functions that are known but refused, each with its reason. */
export const UNSUPPORTED_INTRINSICS: ReadonlyMap<string, string> = new Map([
  ...LEGACY_SAMPLING.map((name) => [name, "shader model 6 samples with a texture's Sample methods"] as const),
  ['GetAttributeAtVertex', 'a pixel shader sees only interpolated attributes'],
  ['noise', 'shader model 6 has no noise function'],
  ['Barrier', 'it needs shader model 6.8'],
]);
