/** Runs a workload's WGSL untouched, through nothing but WebGPU, as a program written for it alone would. */
import type { ResourceSet } from '../core/frame/resource-set.ts';
import type { Graphics } from '../core/project/pipeline-schema.ts';
import type { Project } from '../core/project/schema.ts';

type Made = Map<string, GPUBuffer | GPUTexture | GPUSampler>;
type Recorder = (encoder: GPUCommandEncoder) => void;

const VERTEX_FORMATS: Record<string, GPUVertexFormat> = { rg32float: 'float32x2', rgb32float: 'float32x3' };

/** Copies every resource but `result` from a frame of ours. */
async function makeResources(device: GPUDevice, project: Project, from: ResourceSet): Promise<Made> {
  const made: Made = new Map();
  for (const resource of project.resources) {
    const { name } = resource;
    const contents = async () => (await from.read(name)) as Uint8Array<ArrayBuffer>;
    if (resource.kind === 'buffer') {
      const { UNIFORM, STORAGE, VERTEX, INDEX, COPY_SRC, COPY_DST } = GPUBufferUsage;
      const usage = UNIFORM | STORAGE | VERTEX | INDEX | COPY_SRC | COPY_DST;
      const buffer = device.createBuffer({ size: from.buffer(name).size, usage });
      if (name !== 'result') device.queue.writeBuffer(buffer, 0, await contents());
      made.set(name, buffer);
    } else if (resource.kind === 'texture') {
      const { TEXTURE_BINDING, RENDER_ATTACHMENT, COPY_SRC, COPY_DST } = GPUTextureUsage;
      const { width, height, format } = from.texture(name).description;
      const isInput = resource.contents && !format.startsWith('depth');
      const usage = isInput ? TEXTURE_BINDING | COPY_DST : RENDER_ATTACHMENT | COPY_SRC;
      const texture = device.createTexture({ size: [width, height], format: format as GPUTextureFormat, usage });
      if (isInput) device.queue.writeTexture({ texture }, await contents(), { bytesPerRow: 4 * width }, texture);
      made.set(name, texture);
    } else if (resource.kind === 'sampler') {
      const { minFilter, magFilter, mipFilter: mipmapFilter } = resource;
      const address = resource.address as GPUAddressMode;
      made.set(
        name,
        device.createSampler({ minFilter, magFilter, mipmapFilter, addressModeU: address, addressModeV: address }),
      );
    }
  }
  return made;
}

function bindGroupFor(device: GPUDevice, pipeline: GPUPipelineBase, made: Made, code: string): GPUBindGroup {
  const entries = [...made.values()]
    .slice(0, code.split('@binding').length - 1)
    .map((resource, binding) => ({ binding, resource }));
  return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
}

function dispatcher(device: GPUDevice, code: string, made: Made, [x, y, z]: readonly number[]): Recorder {
  const module = device.createShaderModule({ code });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const group = bindGroupFor(device, pipeline, made, code);
  return (encoder) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(x, y, z);
    pass.end();
  };
}

function drawer(device: GPUDevice, code: string, made: Made, graphics: Graphics): Recorder {
  const module = device.createShaderModule({ code });
  const target = made.get('result') as GPUTexture;
  const depth = made.get(graphics.depth ?? '') as GPUTexture | undefined;
  const indices = made.get('indices') as GPUBuffer | undefined;
  const attributes = graphics.attributes.map(({ format, offset }, shaderLocation) => ({
    format: VERTEX_FORMATS[format],
    offset,
    shaderLocation,
  }));
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: graphics.vertexBuffers.map(({ stride }) => ({ arrayStride: stride, attributes })) },
    fragment: { module, targets: [{ format: target.format }] },
    depthStencil: depth && { format: depth.format, depthCompare: 'less', depthWriteEnabled: true },
  });
  const group = bindGroupFor(device, pipeline, made, code);
  return (encoder) => {
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: target, loadOp: 'clear', storeOp: 'store' }],
      depthStencilAttachment: depth && { view: depth, depthLoadOp: 'clear', depthClearValue: 1, depthStoreOp: 'store' },
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    if (indices) {
      pass.setVertexBuffer(0, made.get('vertices') as GPUBuffer);
      pass.setIndexBuffer(indices, 'uint32');
      pass.drawIndexed(indices.size / 4);
    } else pass.draw(3);
    pass.end();
  };
}

async function download(device: GPUDevice, from: GPUBuffer | GPUTexture): Promise<Uint8Array> {
  const [rowBytes, rows] = 'size' in from ? [from.size, 1] : [4 * from.width, from.height];
  const bytesPerRow = Math.ceil(rowBytes / 256) * 256;
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  const buffer = device.createBuffer({ size: bytesPerRow * rows, usage });
  const encoder = device.createCommandEncoder();
  if ('size' in from) encoder.copyBufferToBuffer(from, 0, buffer, 0, from.size);
  else encoder.copyTextureToBuffer({ texture: from }, { buffer, bytesPerRow }, from);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  const bytes = new Uint8Array(buffer.getMappedRange()).filter((_, at) => at % bytesPerRow < rowBytes);
  buffer.destroy();
  return bytes;
}

export async function runnerByHand(device: GPUDevice, code: string, project: Project, inputs: ResourceSet) {
  const made = await makeResources(device, project, inputs);
  const [{ graphics, groups = [] }] = project.pipelines;
  const record = graphics ? drawer(device, code, made, graphics) : dispatcher(device, code, made, groups);
  return {
    async play(): Promise<void> {
      const encoder = device.createCommandEncoder();
      record(encoder);
      device.queue.submit([encoder.finish()]);
      await device.queue.onSubmittedWorkDone();
    },
    result: () => download(device, made.get('result') as GPUBuffer | GPUTexture),
  };
}
