/** The engine that runs generated WGSL on a WebGPU device. */
import { WebGpuEngine } from './engine.ts';
import { type DeviceOptions, openDevice } from './open-device.ts';

export type { DriverState } from './open-device.ts';
export type { WebGpuEngine };

/** Throws an `EngineFault` if there is no adapter. */
export async function createWebGpuEngine(gpu: GPU, options: DeviceOptions = {}): Promise<WebGpuEngine> {
  const { device, driverState } = await openDevice(gpu, options);
  return new WebGpuEngine(gpu, device, driverState);
}
