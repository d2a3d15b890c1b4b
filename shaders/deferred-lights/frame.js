// Three passes: what is where, how it is lit, and the lights themselves. Two of the G-buffer's targets get views too.
const { Albedo, Normals, Positions, Depth, Radiance, Lights } = resources;
const LIGHTS = 12;
const BLOCKS = 21 * 21;

frame.state.queue ??= device.createCommandQueue('direct');
frame.state.fence ??= device.createFence(0);
const { queue, fence } = frame.state;
const swapChain = device.createSwapChain(queue, { bufferCount: 2 });
const backBuffer = swapChain.getBuffer();

function lantern(index) {
  const angle = index * 2.4 + frame.time * (index % 2 ? 0.35 : -0.25);
  const radius = 0.3 + 1.25 * Math.sqrt(index / LIGHTS);
  const position = [radius * Math.cos(angle), 0.02 + 0.1 * Math.sin(frame.time + index), radius * Math.sin(angle)];
  const color = [
    [1, 0.38, 0.08],
    [0.08, 0.6, 1],
    [1, 0.12, 0.4],
  ][index % 3];
  return [...position, 0.8, ...color, 0];
}
Lights.write(new Float32Array(Array.from({ length: LIGHTS }, (_, index) => lantern(index)).flat()));

const list = device.createCommandList('direct', device.createCommandAllocator('direct'));
const transition = (textures, before, after) =>
  list.resourceBarrier(textures.map((resource) => ({ resource, before, after })));
const gBuffer = [Albedo, Normals, Positions];

list.beginEvent('G-buffer');
transition(gBuffer, 'COMMON', 'RENDER_TARGET');
transition([Depth], 'COMMON', 'DEPTH_WRITE');
for (const target of gBuffer) list.clearRenderTargetView(target, [0, 0, 0, 0]);
list.clearDepthStencilView(Depth, 1);
list.omSetRenderTargets(gBuffer, Depth);
list.setPipelineState(pipelines.geometry);
list.drawInstanced(36 * BLOCKS);
transition(gBuffer, 'RENDER_TARGET', 'PIXEL_SHADER_RESOURCE');
list.endEvent();

list.beginEvent('Lighting');
transition([Radiance], 'COMMON', 'RENDER_TARGET');
list.omSetRenderTargets([Radiance]);
list.setPipelineState(pipelines.lighting);
list.drawInstanced(3);
transition([Radiance], 'RENDER_TARGET', 'PIXEL_SHADER_RESOURCE');
list.endEvent();

list.beginEvent('Glow');
transition([backBuffer], 'PRESENT', 'RENDER_TARGET');
list.omSetRenderTargets([backBuffer]);
list.setPipelineState(pipelines.glow);
list.drawInstanced(3);
transition([backBuffer], 'RENDER_TARGET', 'PRESENT');
list.endEvent();

transition([...gBuffer, Radiance], 'PIXEL_SHADER_RESOURCE', 'COMMON');
transition([Depth], 'DEPTH_WRITE', 'COMMON');
list.close();

queue.executeCommandLists([list]);
swapChain.present();
queue.present(Albedo, 'albedo');
queue.present(Normals, 'normals');
queue.signal(fence, frame.index + 1);
fence.wait(frame.index + 1);
