import type { Shader } from './module.ts';

/**
 * What an engine runs. Passes have already removed whatever neither engine has: other stages, ray tracing, `step`,
 * `print` and `assert`. A draw's vertex shader fetches its own vertices, so it has no inputs and reads only `vertexId`
 * and `instanceId`. Its outputs are the position and plain varyings, among which is every input of the pixel shader,
 * with the same type and interpolation. The pixel shader writes only targets, depth and coverage, and never reads
 * `primitiveId` or `barycentrics`.
 */
export type Kernel =
  | { readonly kind: 'compute'; readonly shader: Shader }
  | { readonly kind: 'draw'; readonly vertex: Shader; readonly pixel?: Shader };

/** What a WebGPU device can do, as far as the generated code depends on it. Plain JSON. */
export interface DeviceTraits {
  /** WebGPU's feature names, and WGSL's language extensions. */
  readonly features: readonly string[];
  /** WebGPU's limits by name, with `subgroupMinSize` and `subgroupMaxSize`. */
  readonly limits: Readonly<Record<string, number>>;
  /** The names of the driver workarounds to apply. */
  readonly workarounds: readonly string[];
}
