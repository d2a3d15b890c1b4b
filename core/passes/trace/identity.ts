import type { Builder } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import type { Stage, Value } from '../../ir/module.ts';
import { U32 } from '../../ir/types.ts';
import { selectedStageOf } from './selection.ts';

/** The running invocation's `identityOf`, as a u32x3. */
export function emitIdentity(b: Builder, stage: Stage): Value {
  switch (selectedStageOf(stage)) {
    case 'pixel':
      return b.vector([b.convert(b.swizzle(b.systemValue('fragmentPosition'), [0, 1]), U32), u32(0)]);
    case 'vertex':
      return b.vector([b.systemValue('vertexId'), b.systemValue('instanceId'), u32(0)]);
    case 'geometry':
      return b.vector([b.systemValue('primitiveId'), b.systemValue('geometryInstanceId'), u32(0)]);
    case 'ray':
      return b.systemValue('launchIndex');
    default:
      return b.systemValue('dispatchThreadId');
  }
}
