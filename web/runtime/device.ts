import { createWebGpuEngine, type WebGpuEngine } from '../../core/engines/webgpu/index.ts';

export async function openGpu(): Promise<WebGpuEngine> {
  if (navigator.gpu) return createWebGpuEngine(navigator.gpu);
  throw new Error(isSecureContext ? 'This browser has no WebGPU.' : 'WebGPU needs HTTPS or localhost.');
}
