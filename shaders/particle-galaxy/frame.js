// Both lists are recorded once. A fence makes the drawing wait for the simulation, and the script for the drawing.
const { Trails, Output } = resources;
const PARTICLES = 8192;

function recordSimulation() {
  const list = device.createCommandList('compute', device.createCommandAllocator('compute'), pipelines.simulate);
  list.setName('Simulation');
  list.dispatch(PARTICLES / 64);
  list.close();
  return list;
}

function recordDrawing() {
  const blended = (name, base, srcBlend, destBlend) =>
    device.createGraphicsPipelineState({ name, base, blendState: { blendEnable: true, srcBlend, destBlend } });
  const list = device.createCommandList('direct', device.createCommandAllocator('direct'));
  list.setName('Drawing');

  // The particles need no barrier: a buffer decays to COMMON after each submission.
  function pass(name, target, record) {
    list.beginEvent(name);
    list.resourceBarrier([{ resource: target, before: 'COMMON', after: 'RENDER_TARGET' }]);
    list.omSetRenderTargets([target]);
    record();
    list.resourceBarrier([{ resource: target, before: 'RENDER_TARGET', after: 'COMMON' }]);
    list.endEvent();
  }
  pass('Trails', Trails, () => {
    list.setPipelineState(blended('multiplied fade', pipelines.fade, 'ZERO', 'SRC_COLOR'));
    list.drawInstanced(3);
    list.setPipelineState(blended('added sparks', pipelines.sparks, 'ONE', 'ONE'));
    list.drawInstanced(3 * PARTICLES);
  });
  pass('Exposure', Output, () => {
    list.setPipelineState(pipelines.expose);
    list.drawInstanced(3);
  });
  list.close();
  return list;
}

frame.state.kept ??= {
  compute: device.createCommandQueue('compute'),
  direct: device.createCommandQueue('direct'),
  simulated: device.createFence(0),
  drawn: device.createFence(0),
  simulation: recordSimulation(),
  drawing: recordDrawing(),
};
const { compute, direct, simulated, drawn, simulation, drawing } = frame.state.kept;
const turn = frame.index + 1;

compute.executeCommandLists([simulation]);
compute.signal(simulated, turn);

direct.wait(simulated, turn);
direct.executeCommandLists([drawing]);
direct.present(Output);
direct.signal(drawn, turn);
drawn.wait(turn);
