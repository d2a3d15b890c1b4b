import { createWebGpuEngine } from '../core/engines/webgpu/index.ts';
import { openTestGpu } from '../test/support/dawn.ts';
import { processorClock, wallClock } from './measure.ts';

export const engine = await createWebGpuEngine(await openTestGpu());

const { architecture, isFallbackAdapter } = engine.driverState.adapter;
const isSoftware = isFallbackAdapter || architecture === 'swiftshader';
export const clock = isSoftware ? processorClock : wallClock;
console.log(`WebGPU on ${architecture}, in ${isSoftware ? 'processor time' : 'time by the clock'}`);

// Dawn waits for the device by polling through `setImmediate`, which would count as processor time and take a core.
if (isSoftware) Object.assign(globalThis, { setImmediate: (poll: () => void) => setTimeout(poll, 4) });
