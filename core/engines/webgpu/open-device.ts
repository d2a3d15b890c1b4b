import { workaroundsFor } from '../../back/device.ts';
import type { DeviceTraits } from '../../ir/kernel.ts';
import { EngineFault } from '../engine.ts';

export interface DeviceOptions {
  /** Names from `WORKAROUNDS`, to replay a capture as it was made. */
  readonly workarounds?: readonly string[];
}

/** Everything about the device that a result may depend on. Plain JSON. */
export interface DriverState extends DeviceTraits {
  readonly adapter: Pick<GPUAdapterInfo, 'vendor' | 'architecture' | 'device' | 'description' | 'isFallbackAdapter'>;
}

const USEFUL_FEATURES: readonly GPUFeatureName[] = [
  'core-features-and-limits',
  'float32-blendable',
  'float32-filterable',
  'shader-f16',
  'subgroups',
  'timestamp-query',
];

function limitsOf(supported: GPUSupportedLimits): Record<string, number> {
  const limits: Record<string, number> = {};
  // They are getters on the prototype, which only `for...in` visits.
  for (const name in supported) {
    const value: unknown = supported[name as keyof GPUSupportedLimits];
    if (typeof value === 'number') limits[name] = value;
  }
  return limits;
}

export async function openDevice(
  gpu: GPU,
  { workarounds }: DeviceOptions,
): Promise<{ device: GPUDevice; driverState: DriverState }> {
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new EngineFault('LIMIT_EXCEEDED', 'This browser offers no WebGPU adapter.');
  const requiredFeatures = USEFUL_FEATURES.filter((feature) => adapter.features.has(feature));
  const device = await adapter.requestDevice({ requiredFeatures, requiredLimits: limitsOf(adapter.limits) });
  const {
    vendor,
    architecture,
    description,
    isFallbackAdapter,
    subgroupMinSize = 4,
    subgroupMaxSize = 128,
  } = adapter.info;
  const driverState: DriverState = {
    adapter: { vendor, architecture, device: adapter.info.device, description, isFallbackAdapter },
    features: [...device.features, ...gpu.wgslLanguageFeatures].sort(),
    limits: { ...limitsOf(device.limits), subgroupMinSize, subgroupMaxSize },
    workarounds: workarounds ?? workaroundsFor(architecture),
  };
  return { device, driverState };
}
