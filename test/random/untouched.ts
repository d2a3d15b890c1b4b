import { openTestGpu } from '../support/dawn.ts';
import type { RandomModule } from './programs.ts';

let opened: Promise<GPUDevice> | undefined;

async function openDevice(): Promise<GPUDevice> {
  const adapter = await (await openTestGpu()).requestAdapter();
  if (!adapter) throw new Error('There is no WebGPU adapter.');
  return adapter.requestDevice();
}

/** The results of a WGSL module handed straight to WebGPU, with none of our compiler in between. */
export async function runUntouched({ text, inputs }: RandomModule, words: number): Promise<number[]> {
  opened ??= openDevice();
  const device = await opened;
  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const buffers = [inputs.length, words].map((length) =>
    device.createBuffer({ size: length * 4, usage: STORAGE | COPY_SRC | COPY_DST }),
  );
  const readback = device.createBuffer({ size: words * 4, usage: MAP_READ | COPY_DST });
  device.queue.writeBuffer(buffers[0], 0, Uint32Array.from(inputs));

  device.pushErrorScope('validation');
  const module = device.createShaderModule({ code: text });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  encoder.copyBufferToBuffer(buffers[1], 0, readback, 0, words * 4);
  device.queue.submit([encoder.finish()]);
  const error = await device.popErrorScope();
  if (error) throw new Error(`WebGPU refuses the untouched shader: ${error.message}`);

  await readback.mapAsync(GPUMapMode.READ);
  const results = [...new Uint32Array(readback.getMappedRange())];
  for (const buffer of [...buffers, readback]) buffer.destroy();
  return results;
}
