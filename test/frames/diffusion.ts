import { projectOf } from '../support/projects.ts';

export const DIFFUSION = `
cbuffer Frame : register(b0) { float time; };
StructuredBuffer<float> Heat : register(t0);
RWStructuredBuffer<float> Next : register(u0);

[numthreads(16, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  float heat = 0.98 * (Heat[(id + 15) % 16] + Heat[id] + Heat[(id + 1) % 16]) / 3;
  if (id == 8) heat += 0.3 + 0.2 * time;
  Next[id] = heat;
}`;

const SCRIPT = `
const list = device.createCommandList('direct', device.createCommandAllocator('direct'), pipelines.main);
list.dispatch(1, 1, 1);
list.resourceBarrier([
  { resource: resources.Next, before: 'UNORDERED_ACCESS', after: 'COPY_SOURCE' },
  { resource: resources.Heat, before: 'NON_PIXEL_SHADER_RESOURCE', after: 'COPY_DEST' },
]);
list.copyResource(resources.Heat, resources.Next);
list.close();
device.createCommandQueue('direct').executeCommandLists([list]);`;

/** A simulation in which each frame reads what the one before wrote. */
export const diffusion = () =>
  projectOf(
    { 'diffusion.hlsl': DIFFUSION, 'frame.js': SCRIPT },
    { resources: ['Heat', 'Next'].map((name) => ({ kind: 'buffer', name, size: 64 })) },
  );
