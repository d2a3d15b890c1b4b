// Grows a tree in the first frame: its leaves are one structure, and each branch is an instance of a cube.
const { state } = frame;

let seed = 11;
function random() {
  seed = (seed * 16807) % 2147483647;
  return (2 * seed) / 2147483647 - 1;
}

const add = (a, b, times = 1) => a.map((value, axis) => value + b[axis] * times);
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const sized = (vector, length) => vector.map((value) => (value * length) / Math.hypot(...vector));
const anyWay = () => [random(), random(), random()];

const corners = [];
const branches = [];

function addLeaf(stalk) {
  const along = sized([random(), 0.4 * random() - 0.1, random()], 0.17);
  const across = sized(cross(along, add([0, 1, 0], anyWay(), 0.6)), 0.11);
  const first = add(stalk, across, -0.5);
  const [right, top] = [add(first, across), add(first, along)];
  corners.push(...first, ...right, ...top, ...add(right, along), ...top, ...right);
}

function grow(start, direction, length, level) {
  const along = sized(direction, length);
  const across = sized(cross(along, [1, 0, 0.3]), 0.08 * 0.6 ** level);
  const other = sized(cross(along, across), Math.hypot(...across));
  const transform = add(start, along, 0.5).flatMap((middle, axis) => [across[axis], other[axis], along[axis], middle]);
  branches.push({ accelerationStructure: resources.Cube, transform, instanceContributionToHitGroupIndex: 1 });
  const end = add(start, along);
  for (let leaf = 0; level >= 2 && leaf < 12; leaf++) addLeaf(add(end, anyWay(), 0.13));
  for (let fork = 0; level < 3 && fork < 3; fork++) {
    const angle = fork * 2.1 + level + 0.4 * random();
    grow(end, add(sized(direction, 1), [Math.cos(angle), 0.1, Math.sin(angle)], 0.8), length * 0.72, level + 1);
  }
}

function plant(list) {
  grow([0, -0.62, 0], [0.08, 1, 0], 0.52, 0);
  state.corners = device.createBuffer({ name: 'LeafCorners', data: new Float32Array(corners) });
  state.scene = device.createBuffer({ name: 'Garden', size: 256 });
  const leaves = device.createBuffer({ name: 'Leaves', size: 256 });
  // Without the flag OPAQUE, every hit goes to the any-hit shader.
  const geometryDescs = [{ vertexBuffer: state.corners, flags: 'NONE' }];
  list.buildRaytracingAccelerationStructure({ dest: leaves, inputs: { type: 'BOTTOM_LEVEL', geometryDescs } });
  list.resourceBarrier([{ type: 'uav', resource: leaves }]);
  const ground = {
    accelerationStructure: resources.Cube,
    transform: [8, 0, 0, 0, 0, 0.02, 0, -0.61, 0, 0, 8, 0],
    instanceContributionToHitGroupIndex: 2,
  };
  const instanceDescs = [{ accelerationStructure: leaves }, ground, ...branches];
  list.buildRaytracingAccelerationStructure({ dest: state.scene, inputs: { type: 'TOP_LEVEL', instanceDescs } });
  list.resourceBarrier([{ type: 'uav', resource: state.scene }]);
}

state.queue ??= device.createCommandQueue('direct');
state.fence ??= device.createFence(0);
const list = device.createCommandList('direct', device.createCommandAllocator('direct'));
if (!state.scene) plant(list);
list.setPipelineState(pipelines.foliage);
list.setComputeRootShaderResourceView('Scene', state.scene);
list.setComputeRootShaderResourceView('Corners', state.corners);
list.dispatchRays({ width: frame.width, height: frame.height });
list.close();

state.queue.executeCommandLists([list]);
state.queue.signal(state.fence, frame.index + 1);
state.fence.wait(frame.index + 1);
