import type { Severity } from '../../ir/diagnostics.ts';

export const RAY_CODES = {
  HIT_SBT_OUT_OF_BOUNDS: { severity: 'error', meaning: 'A hit selects a record past the end of the hit group table.' },
  MISS_SBT_OUT_OF_BOUNDS: { severity: 'error', meaning: 'The miss index is past the end of its table.' },
  CALLABLE_SBT_OUT_OF_BOUNDS: {
    severity: 'error',
    meaning: 'The index given to `CallShader` is past the end of its table.',
  },
  UNEXPECTED_SHADER_TYPE: {
    severity: 'error',
    meaning: 'A record holds another kind of shader than its table is for.',
  },
  UNKNOWN_ENTRY_FUNCTION: { severity: 'error', meaning: 'A record names a shader that is not in the pipeline.' },
  PAYLOAD_TYPE_MISMATCH: {
    severity: 'error',
    meaning: "A shader's payload is not of the type that its caller passed.",
  },
  MAX_TRACE_DEPTH_EXCEEDED: {
    severity: 'error',
    meaning: "`TraceRay` goes deeper than the pipeline's declared depth.",
  },
  STACK_OVERFLOW: { severity: 'error', meaning: 'Callable shaders are nested too deeply.' },
  INVALID_RAY: { severity: 'error', meaning: 'A ray has a NaN, or a TMin that is negative or above its TMax.' },
  INEFFICIENT_ACCELERATION_STRUCTURE: {
    severity: 'warning',
    meaning: 'Primitives or instances overlap so much that a ray must test most of them.',
  },
  EXCESSIVE_DEGENERATE_PRIMITIVES: { severity: 'warning', meaning: 'More than a third of the triangles have no area.' },
  BAD_VERTEX_DATA: {
    severity: 'error',
    meaning: 'A vertex is beyond 1e18, a box is infinite, or either has a NaN that does not mark it inactive.',
  },
  ILL_CONDITIONED_TRANSFORM: { severity: 'error', meaning: 'A transform has no inverse, or all but none.' },
  INCOMPLETE_SOURCE_ACCELERATION_STRUCTURE: {
    severity: 'error',
    meaning: 'A refit, copy or top-level build reads a structure that is not built, or has had no barrier since.',
  },
  INDEX_OUT_OF_BOUNDS: { severity: 'error', meaning: 'An index names a vertex or micromap that does not exist.' },
  BUILD_FLAGS_CHANGED: {
    severity: 'error',
    meaning: 'A refit has other flags or counts than the build that it updates.',
  },
} as const satisfies Record<string, { severity: Severity; meaning: string }>;

export type RayCode = keyof typeof RAY_CODES;
