// The spheres move, so each frame refits the top-level structure before it traces.
const { state } = frame;
const isFirst = !state.queue;
if (isFirst) {
  state.queue = device.createCommandQueue('direct');
  state.fence = device.createFence(0);
  state.scene = device.createBuffer({ name: 'MovingScene', size: 256 });
}

const FLOOR = -0.45;
const BEADS = 12;

function sphere(x, lift, z, radius, finish) {
  const transform = [radius, 0, 0, x, 0, radius, 0, FLOOR + radius + lift, 0, 0, radius, z];
  return { accelerationStructure: resources.UnitBox, transform, instanceID: finish };
}

const beads = Array.from({ length: BEADS }, (_, at) => {
  const angle = (at / BEADS) * 2 * Math.PI + frame.time * 0.2;
  const lift = 0.3 * Math.max(Math.sin(frame.time * 2 - (at / BEADS) * 4 * Math.PI), 0) ** 2;
  return sphere(1.05 * Math.cos(angle), lift, 1.05 * Math.sin(angle), 0.19, 1);
});
const floor = { accelerationStructure: resources.Floor, instanceContributionToHitGroupIndex: 1 };

const list = device.createCommandList('direct', device.createCommandAllocator('direct'));
list.buildRaytracingAccelerationStructure({
  dest: state.scene,
  inputs: {
    type: 'TOP_LEVEL',
    flags: isFirst ? 'ALLOW_UPDATE' : 'ALLOW_UPDATE | PERFORM_UPDATE',
    instanceDescs: [...beads, sphere(0, 0, 0, 0.58, 0), floor],
  },
});
list.resourceBarrier([{ type: 'uav', resource: state.scene }]);
list.setPipelineState(pipelines.spheres);
list.setComputeRootShaderResourceView('Scene', state.scene);
list.dispatchRays({ width: frame.width, height: frame.height });
list.close();

state.queue.executeCommandLists([list]);
state.queue.signal(state.fence, frame.index + 1);
state.fence.wait(frame.index + 1);
