import type { DxOperations } from '../call.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { BUFFERS } from './buffers.ts';
import { HANDLES } from './handles.ts';
import { RAYS } from './rays.ts';
import { STAGES } from './stages.ts';
import { TEXTURES } from './textures.ts';
import { WAVES } from './waves.ts';

/** Every `dx.op` that can be run, by its opcode. */
export const DX_OPERATIONS: DxOperations = {
  ...ARITHMETIC,
  ...HANDLES,
  ...BUFFERS,
  ...TEXTURES,
  ...STAGES,
  ...WAVES,
  ...RAYS,
};
