import type { WgslKernel } from '../../back/plan.ts';
import { sampleClass } from '../../back/stored-formats.ts';
import {
  type Attachment,
  type Bindings,
  type CompileTarget,
  type Dispatch,
  type Draw,
  type Engine,
  type EngineBuffer,
  EngineFault,
  type EngineTexture,
  type Memory,
} from '../engine.ts';
import type { TextureDescription } from '../state.ts';
import { Binder } from './binder.ts';
import { DeviceBuffer } from './buffers.ts';
import { bindingsWithDepth, clipped, drawnSize, renderState, textureAt, writtenTargets } from './draws.ts';
import type { DriverState } from './open-device.ts';
import { Pipelines } from './pipelines.ts';
import { Queue } from './queue.ts';
import { shapesOf } from './shapes.ts';
import { DeviceTexture } from './textures.ts';
import { Utilities } from './utilities.ts';

const onDevice = (memory: Memory): DeviceBuffer | DeviceTexture => memory as DeviceBuffer | DeviceTexture;
const handleOf = (buffer: EngineBuffer): GPUBuffer => (buffer as DeviceBuffer).handle;

const COUNT_BYTES = 8;

export class WebGpuEngine implements Engine<WgslKernel> {
  readonly name = 'webgpu';
  /** Resolves if the device is lost or closed. The engine is then of no more use; make another. */
  readonly lost: Promise<EngineFault>;
  private readonly queue: Queue;
  private readonly utilities: Utilities;
  private readonly pipelines: Pipelines;
  private readonly configured = new WeakSet<GPUCanvasContext>();
  private spareDepth: DeviceTexture | undefined;

  constructor(
    private readonly gpu: GPU,
    readonly device: GPUDevice,
    readonly driverState: DriverState,
  ) {
    this.queue = new Queue(device);
    this.utilities = new Utilities(this.queue);
    this.pipelines = new Pipelines(this.queue);
    this.lost = this.queue.lost;
  }

  targetFor(bindings: Bindings): CompileTarget {
    const { features, limits, workarounds } = this.driverState;
    const shapes = shapesOf(bindings, limits.minStorageBufferOffsetAlignment);
    return { engine: 'webgpu', device: { features, limits, workarounds }, bindings: shapes };
  }

  createBuffer(size: number): EngineBuffer {
    return new DeviceBuffer(this.queue, this.utilities, size);
  }

  createTexture(description: TextureDescription): EngineTexture {
    return new DeviceTexture(this.queue, this.utilities, description);
  }

  destroy(memory: Memory): void {
    this.queue.retire(onDevice(memory).handle);
  }

  write(memory: Memory, bytes: Uint8Array, offset = 0): void {
    onDevice(memory).write(bytes, offset);
  }

  read(memory: Memory, offset = 0, size = Number.POSITIVE_INFINITY): Promise<Uint8Array> {
    return onDevice(memory).read(offset, size);
  }

  copy(from: Memory, to: Memory): void {
    if (from === to) return;
    if (from.kind === 'buffer') this.copyRange(from, 0, to as EngineBuffer, 0, handleOf(from).size);
    else (to as DeviceTexture).copyFrom(from as DeviceTexture);
  }

  copyRange(from: EngineBuffer, fromOffset: number, to: EngineBuffer, toOffset: number, size: number): void {
    const { encoder } = this.queue;
    if (from !== to) {
      encoder.copyBufferToBuffer(handleOf(from), fromOffset, handleOf(to), toOffset, size);
      return;
    }
    // WebGPU does not copy within one buffer.
    const between = this.queue.scratch(size);
    encoder.copyBufferToBuffer(handleOf(from), fromOffset, between, 0, size);
    encoder.copyBufferToBuffer(between, 0, handleOf(to), toOffset, size);
  }

  clear(target: Attachment, value: readonly number[]): void {
    textureAt(target).clear(target.level, target.layer, value);
  }

  async dispatch({ code, bindings, groups }: Dispatch<WgslKernel>): Promise<void> {
    if (code.kind !== 'compute') throw new TypeError('a dispatch needs a compute kernel');
    this.queue.throwIfLost();
    const most = this.device.limits.maxComputeWorkgroupsPerDimension;
    if (Math.max(...groups) > most) {
      throw new EngineFault(
        'LIMIT_EXCEEDED',
        `This device dispatches at most ${most} workgroups along an axis, not ${groups.join(' by ')}.`,
      );
    }
    const compiled = await this.pipelines.compute(code.shader);
    if (groups.includes(0)) return;
    const binder = new Binder(this.queue, this.pipelines.sampler, bindings, code.shader.bindings);
    const group = binder.bindGroup(compiled.groups[0], code.shader.bindings);
    const pass = this.queue.encoder.beginComputePass();
    pass.setPipeline(compiled.pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(...groups);
    pass.end();
    binder.finish();
  }

  draw(draw: Draw<WgslKernel>): Promise<void> {
    return this.render(draw);
  }

  async drawCounting(draw: Draw<WgslKernel>): Promise<number> {
    const { device, queue } = this;
    const querySet = device.createQuerySet({ type: 'occlusion', count: 1 });
    await this.render(draw, querySet);
    const { buffer } = await queue.download(COUNT_BYTES, (encoder, to) => {
      const usage = GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC;
      const resolved = queue.retire(device.createBuffer({ size: COUNT_BYTES, usage }));
      encoder.resolveQuerySet(queue.retire(querySet), 0, 1, resolved, 0);
      encoder.copyBufferToBuffer(resolved, 0, to, 0, COUNT_BYTES);
    });
    return Number(new BigUint64Array(buffer)[0]);
  }

  finish(): Promise<void> {
    return this.queue.finish();
  }

  measure(work: () => Promise<void>): Promise<number> {
    return this.queue.measure(work);
  }

  /** Stretches the first level and layer of a texture over a canvas, opaque, and submits all the work so far. */
  present(texture: EngineTexture, context: GPUCanvasContext): void {
    const { device, queue } = this;
    queue.throwIfLost();
    if (!this.configured.has(context)) {
      context.configure({ device, format: this.gpu.getPreferredCanvasFormat(), alphaMode: 'opaque' });
      this.configured.add(context);
    }
    const source = texture as DeviceTexture;
    const { stored, isVolume } = source;
    const look = stored.depth ? 'depth' : stored.srgb ? 'srgb' : sampleClass(stored);
    this.utilities.show(source.attachment(0, 0).view, look, isVolume, context.getCurrentTexture());
    queue.submit();
  }

  /** Releases the device and all its memory. */
  close(): void {
    this.device.destroy();
  }

  private async render(draw: Draw<WgslKernel>, occlusionQuerySet?: GPUQuerySet): Promise<void> {
    const { code, count, viewport, scissor, blendConstant } = draw;
    if (code.kind !== 'draw') throw new TypeError('a draw needs a vertex shader');
    const { queue } = this;
    queue.throwIfLost();
    const size = drawnSize(draw);
    const bindings = bindingsWithDepth(draw, code.pixel, () => this.spareDepthOf(size));
    const targets = writtenTargets(draw, code.pixel);
    // WebGPU needs some attachment, and a depth attachment for a shader that writes depth.
    const needsDepth = draw.depth !== undefined || code.pixel?.writesDepth || !targets.some(Boolean);
    const compiled = await this.pipelines.render(code, renderState(draw, targets, needsDepth, this.device.features));
    const depth = draw.depth ?? (needsDepth ? this.spareDepthOf(size) : undefined);

    const plans = [code.vertex.bindings, ...(code.pixel ? [code.pixel.bindings] : [])];
    const attachments = [...targets, depth].filter((each) => each !== undefined);
    const binder = new Binder(queue, this.pipelines.sampler, bindings, plans.flat(), attachments);
    const groups = plans.map((plan, index) => binder.bindGroup(compiled.groups[index], plan));
    const viewOf = (attachment: Attachment) => textureAt(attachment).attachment(attachment.level, attachment.layer);
    const pass = queue.encoder.beginRenderPass({
      colorAttachments: targets.map((target) =>
        target ? { ...viewOf(target), loadOp: 'load', storeOp: 'store' } : null,
      ),
      depthStencilAttachment: depth && { view: viewOf(depth).view, depthLoadOp: 'load', depthStoreOp: 'store' },
      occlusionQuerySet,
    });
    pass.setPipeline(compiled.pipeline);
    for (const [index, group] of groups.entries()) pass.setBindGroup(index, group);
    pass.setViewport(viewport.x, viewport.y, viewport.width, viewport.height, viewport.minDepth, viewport.maxDepth);
    if (scissor) pass.setScissorRect(...clipped(scissor, size));
    if (blendConstant) pass.setBlendConstant([...blendConstant]);
    if (occlusionQuerySet) pass.beginOcclusionQuery(0);
    pass.draw(count.vertices, count.instances);
    if (occlusionQuerySet) pass.endOcclusionQuery();
    pass.end();
    binder.finish();
  }

  private spareDepthOf([width, height]: readonly number[]): Attachment {
    const old = this.spareDepth;
    if (old?.description.width === width && old.description.height === height)
      return { texture: old, level: 0, layer: 0 };
    if (old) this.destroy(old);
    const description = {
      dimension: '2d',
      format: 'depth32float',
      width,
      height,
      depth: 1,
      layers: 1,
      levels: 1,
    } as const;
    this.spareDepth = new DeviceTexture(this.queue, this.utilities, description);
    return { texture: this.spareDepth, level: 0, layer: 0 };
  }
}
