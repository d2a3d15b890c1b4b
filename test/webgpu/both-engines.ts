/** Runs HLSL on the CPU engine and on WebGPU with the same bindings, so that each can be checked against the other. */
import { expect } from 'vitest';
import { generateKernel, type WgslKernel } from '../../core/back/index.ts';
import { createCpuEngine } from '../../core/engines/cpu/index.ts';
import type { Bindings, Engine, Memory, View } from '../../core/engines/engine.ts';
import { createWebGpuEngine } from '../../core/engines/webgpu/index.ts';
import { compileHlsl } from '../../core/front/hlsl/index.ts';
import { cloneShader } from '../../core/ir/clone.ts';
import type { Kernel } from '../../core/ir/kernel.ts';
import type { RegisterClass, Shader, Stage } from '../../core/ir/module.ts';
import { rewriteShader } from '../../core/ir/rewrite.ts';
import { registerSlot, type Slot } from '../../core/ir/slots.ts';
import { openTestGpu } from '../support/dawn.ts';

export const gpu = await createWebGpuEngine(await openTestGpu());
export const cpu: Engine = createCpuEngine();

export function hlsl(content: string, stage: Stage = 'compute', name = 'main'): Shader {
  const file = { name: 'test.hlsl', content };
  const flags = ['-HV', '2021', '-enable-16bit-types'];
  const [shader] = compileHlsl({ file, files: [file], flags, entries: [{ name, stage }], constants: {} }).module
    .shaders;
  rewriteShader(shader, ({ op }) => (op === 'step' ? null : undefined));
  return shader;
}

/** Keys are registers, such as `u0`, or whole slots. */
export function bind(views: Readonly<Record<string, View>>): Bindings {
  const slotFor = (key: string): Slot =>
    key.includes(' ') ? (key as Slot) : registerSlot(key[0] as RegisterClass, Number(key.slice(1)), 0);
  return new Map(Object.entries(views).map(([key, view]) => [slotFor(key), view]));
}

export type Limits = Readonly<Record<string, number>>;

/** `limits` makes the device out to be smaller than it is. */
export function codeFor(engine: Engine, kernel: Kernel, bindings: Bindings, limits: Limits = {}): unknown {
  const target = engine.targetFor(bindings);
  if (target.engine === 'cpu') return kernel;
  const copy: Kernel =
    kernel.kind === 'compute'
      ? { ...kernel, shader: cloneShader(kernel.shader) }
      : { ...kernel, pixel: kernel.pixel && cloneShader(kernel.pixel) };
  return generateKernel(copy, { ...target.device, limits: { ...target.device.limits, ...limits } }, target.bindings);
}

function memoriesOf(view: View): Memory[] {
  if (view.kind === 'texture') return [view.texture];
  return view.kind === 'buffer' ? [view.buffer, ...(view.counter ? [view.counter] : [])] : [];
}

export interface Outcome {
  /** The final bytes behind each key; a counter follows under `key.counter`. */
  readonly bytes: Readonly<Record<string, Uint8Array>>;
  readonly wgsl: string;
}

export type Setup = (engine: Engine) => Readonly<Record<string, View>>;

export async function runOn(engine: Engine, shader: Shader, setup: Setup, limits?: Limits): Promise<Outcome> {
  const views = setup(engine);
  const bindings = bind(views);
  const code = codeFor(engine, { kind: 'compute', shader }, bindings, limits);
  await engine.dispatch({ code, bindings, groups: [1, 1, 1] });
  const bytes: Record<string, Uint8Array> = {};
  for (const [key, view] of Object.entries(views)) {
    for (const [index, memory] of memoriesOf(view).entries())
      bytes[index ? `${key}.counter` : key] = await engine.read(memory);
  }
  return { bytes, wgsl: engine === cpu ? '' : (code as WgslKernel & { kind: 'compute' }).shader.text };
}

export const words = (bytes: Uint8Array): number[] => [...new Int32Array(bytes.slice().buffer)];
export const floats = (bytes: Uint8Array): number[] => [...new Float32Array(bytes.slice().buffer)];

export async function expectSameBytes(source: string | Shader, setup: Setup, limits?: Limits): Promise<Outcome> {
  const shader = typeof source === 'string' ? hlsl(source) : source;
  const [expected, actual] = [await runOn(cpu, shader, setup), await runOn(gpu, shader, setup, limits)];
  expect(actual.bytes).toEqual(expected.bytes);
  return actual;
}

export function expectClose(actual: readonly number[], expected: readonly number[], tolerance: number): void {
  const isClose = (value: number, wanted: number): boolean =>
    Object.is(value, wanted) || Math.abs(value - wanted) <= tolerance * Math.max(Math.abs(wanted) % Infinity, 1);
  expect(actual.map((value, index) => (isClose(value, expected[index]) ? expected[index] : value))).toEqual(expected);
}

/** Compares the floats in `u0`. */
export async function expectSameFloats(
  source: string,
  setup: Setup,
  tolerance: number,
  limits?: Limits,
): Promise<Outcome> {
  const shader = hlsl(source);
  const [expected, actual] = [await runOn(cpu, shader, setup), await runOn(gpu, shader, setup, limits)];
  expect(floats(expected.bytes.u0).some(Boolean)).toBe(true);
  expectClose(floats(actual.bytes.u0), floats(expected.bytes.u0), tolerance);
  return actual;
}

/** Repeatable bytes that differ from their neighbours. */
export function noise(length: number, seed = 1): Uint8Array {
  return Uint8Array.from({ length }, (_, index) => Math.imul((index + seed) ** 2 + seed, 0x9e37_79b1) >>> 24);
}
