import type { Kernel } from '../../ir/kernel.ts';
import { type Draw, type Engine, EngineFault } from '../engine.ts';
import { ComputePipeline } from './compute.ts';
import type { Limits } from './machine.ts';
import { DrawPipeline } from './raster/pipeline.ts';
import { HandleTable } from './resources/handles.ts';
import { imageOfAttachment } from './resources/image.ts';
import { Allocator, bytesOf } from './resources/memory.ts';

export type CpuEngineOptions = Partial<Limits>;

const WAVE_SIZES = [4, 8, 16, 32, 64, 128];

function cached<Key extends Kernel, Pipeline>(make: (kernel: Key) => Pipeline): (kernel: Key) => Pipeline {
  const pipelines = new WeakMap<Key, Pipeline>();
  return (kernel) => {
    const pipeline = pipelines.get(kernel) ?? make(kernel);
    pipelines.set(kernel, pipeline);
    return pipeline;
  };
}

function expectKind<Kind extends Kernel['kind']>(kernel: Kernel, kind: Kind): Kernel & { kind: Kind } {
  if (kernel.kind !== kind)
    throw new EngineFault('INTERNAL_ERROR', `A ${kernel.kind} kernel was run as a ${kind} one.`);
  return kernel as Kernel & { kind: Kind };
}

/** Every call does its work before it returns. */
export function createCpuEngine(options: CpuEngineOptions = {}): Engine<Kernel> {
  const { waveSize = 32, maxSteps = 1e9, maxBytes = 2 ** 30 } = options;
  if (!WAVE_SIZES.includes(waveSize)) {
    throw new EngineFault(
      'LIMIT_EXCEEDED',
      `The wave size is ${waveSize}, but must be one of ${WAVE_SIZES.join(', ')}.`,
    );
  }
  const limits = { waveSize, maxSteps, maxBytes };
  const allocator = new Allocator(maxBytes);
  const computePipeline = cached(({ shader }: Kernel & { kind: 'compute' }) => new ComputePipeline(shader, limits));
  const drawPipeline = cached(
    ({ vertex, pixel }: Kernel & { kind: 'draw' }) => new DrawPipeline(vertex, pixel, limits),
  );
  const drawCounting = async (draw: Draw<Kernel>): Promise<number> =>
    drawPipeline(expectKind(draw.code, 'draw')).draw(draw, new HandleTable(draw.bindings));

  return {
    name: 'cpu',
    targetFor: () => ({ engine: 'cpu' }),

    createBuffer: (size) => allocator.createBuffer(size),
    createTexture: (description) => allocator.createTexture(description),
    destroy: (memory) => allocator.destroy(memory),
    write: (memory, bytes, offset = 0) => bytesOf(memory).set(bytes, offset),
    read: async (memory, offset = 0, size = Number.POSITIVE_INFINITY) => bytesOf(memory).slice(offset, offset + size),
    copy: (from, to) => bytesOf(to).set(bytesOf(from)),
    copyRange: (from, fromOffset, to, toOffset, size) =>
      bytesOf(to).set(bytesOf(from).subarray(fromOffset, fromOffset + size), toOffset),
    clear: (target, value) => imageOfAttachment(target).fill(value),

    async dispatch({ code, bindings, groups }) {
      computePipeline(expectKind(code, 'compute')).dispatch(groups, new HandleTable(bindings));
    },
    async draw(draw) {
      await drawCounting(draw);
    },
    drawCounting,

    async finish() {},
    async measure(work) {
      const start = performance.now();
      await work();
      return performance.now() - start;
    },
  };
}
