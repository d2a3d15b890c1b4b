import { arrayOf, BOOL, F32, type Type, U32, vectorOf } from './types.ts';

const U32X3 = vectorOf(U32, 3);
const F32X3 = vectorOf(F32, 3);
/** Three rows of four. */
const TRANSFORM = arrayOf(vectorOf(F32, 4), 3);

/** What a ray query tells of its candidate or committed hit, and a hit shader of the hit that it runs for. */
const HIT_VALUES = {
  rayT: F32,
  instanceIndex: U32,
  instanceId: U32,
  geometryIndex: U32,
  primitiveIndex: U32,
  objectRayOrigin: F32X3,
  objectRayDirection: F32X3,
  objectToWorld: TRANSFORM,
  worldToObject: TRANSFORM,
} as const satisfies Record<string, Type>;

const RAY_VALUES = {
  worldRayOrigin: F32X3,
  worldRayDirection: F32X3,
  rayTMin: F32,
  rayFlags: U32,
} as const satisfies Record<string, Type>;

/** Any function may read these, whatever its entry point declares. */
export const SYSTEM_VALUES = {
  dispatchThreadId: U32X3,
  groupId: U32X3,
  groupThreadId: U32X3,
  groupIndex: U32,
  groupCount: U32X3,
  /** The workgroup's place in the dispatch that the engine runs, counted along x first. For passes; no kernel has it. */
  groupNumber: U32,
  /** As in D3D, these two leave out the draw's first vertex and instance. WGSL's indices are the sums. */
  vertexId: U32,
  instanceId: U32,
  firstVertex: U32,
  firstInstance: U32,
  /** The pixel's centre, its depth, and 1/w as in WGSL. D3D's SV_Position.w is the reciprocal of that. */
  fragmentPosition: vectorOf(F32, 4),
  frontFacing: BOOL,
  sampleIndex: U32,
  coverage: U32,
  isHelperLane: BOOL,
  barycentrics: F32X3,
  viewId: U32,
  primitiveId: U32,
  geometryInstanceId: U32,
  laneIndex: U32,
  laneCount: U32,
  launchIndex: U32X3,
  launchSize: U32X3,
  hitKind: U32,
  ...RAY_VALUES,
  // In a ray stage `instanceId` is the instance's user-given id.
  ...(HIT_VALUES as Omit<typeof HIT_VALUES, 'instanceId'>),
} as const satisfies Record<string, Type>;

export type SystemValue = keyof typeof SYSTEM_VALUES;

export const RAY_QUERY_VALUES = {
  /** D3D's COMMITTED_STATUS, or its CANDIDATE_TYPE. */
  status: U32,
  barycentrics: vectorOf(F32, 2),
  frontFace: BOOL,
  proceduralNonOpaque: BOOL,
  instanceContribution: U32,
  /** How many boxes, instances and primitives it has visited. For passes; no language has it. */
  steps: U32,
  ...RAY_VALUES,
  ...HIT_VALUES,
} as const satisfies Record<string, Type>;

export type RayQueryValue = keyof typeof RAY_QUERY_VALUES;
