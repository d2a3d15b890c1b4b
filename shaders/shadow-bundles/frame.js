// The temple is recorded once, into a bundle for each pipeline. Every frame then only sets targets and barriers.
const { ShadowMap, Radiance, Depth, Output } = resources;

function recordTemple(pipeline, name) {
  const bundle = device.createCommandList('bundle', device.createCommandAllocator('bundle'), pipeline);
  bundle.setName(name);

  // `count` copies stand in a ring of radius `ring`.
  function draw(mesh, { size, height, color, ring = 0, count = 1, gloss = 0 }) {
    const indices = resources[`${mesh}Indices`];
    bundle.iaSetVertexBuffers(0, [{ resource: resources[`${mesh}Vertices`], stride: 32 }]);
    bundle.iaSetIndexBuffer({ resource: indices, format: 'R32_UINT' });
    bundle.setGraphicsRoot32BitConstants('Part', new Float32Array([...size, height, ...color, gloss, ring, count]));
    bundle.drawIndexedInstanced(indices.size / 4, count);
  }

  const stone = [0.8, 0.7, 0.58];
  draw('Sphere', { size: [0.24, 0.24, 0.24], height: 0.02, color: [0.95, 0.5, 0.12], gloss: 1 });
  draw('Cube', { size: [0.3, 0.2, 0.3], height: -0.32, color: [0.06, 0.3, 0.34], gloss: 0.4 });
  draw('Cube', { size: [0.09, 0.7, 0.09], height: -0.07, color: stone, ring: 0.8, count: 10 });
  draw('Cube', { size: [0.14, 0.06, 0.56], height: 0.31, color: stone, ring: 0.8, count: 5 });
  draw('Cube', { size: [1.9, 0.05, 1.9], height: -0.44, color: stone });
  draw('Cube', { size: [2.15, 0.05, 2.15], height: -0.49, color: stone });
  draw('Cube', { size: [60, 0.1, 60], height: -0.56, color: [0.72, 0.42, 0.26] });
  bundle.close();
  return bundle;
}

frame.state.kept ??= {
  queue: device.createCommandQueue('direct'),
  allocator: device.createCommandAllocator('direct'),
  fence: device.createFence(0),
  casters: recordTemple(pipelines.shadow, 'Casters'),
  temple: recordTemple(pipelines.scene, 'Temple'),
};
const { queue, allocator, fence, casters, temple } = frame.state.kept;

allocator.reset();
const list = device.createCommandList('direct', allocator);

// Each texture rests in COMMON, from which a shader's read promotes it without a barrier.
function pass(name, { target, depth }, record) {
  const written = [
    { resource: target, state: 'RENDER_TARGET' },
    { resource: depth, state: 'DEPTH_WRITE' },
  ].filter(({ resource }) => resource);
  list.beginEvent(name);
  list.resourceBarrier(written.map(({ resource, state }) => ({ resource, before: 'COMMON', after: state })));
  list.omSetRenderTargets(target ? [target] : [], depth);
  if (target) list.clearRenderTargetView(target, [0, 0, 0, 0]);
  if (depth) list.clearDepthStencilView(depth, 1);
  record();
  list.resourceBarrier(written.map(({ resource, state }) => ({ resource, before: state, after: 'COMMON' })));
  list.endEvent();
}

pass('Shadow map', { depth: ShadowMap }, () => list.executeBundle(casters));
pass('Scene', { target: Radiance, depth: Depth }, () => list.executeBundle(temple));
pass('Grade', { target: Output }, () => {
  list.setPipelineState(pipelines.grade);
  list.drawInstanced(3);
});
list.close();

queue.executeCommandLists([list]);
queue.present(Output);
queue.signal(fence, frame.index + 1);
fence.wait(frame.index + 1);
