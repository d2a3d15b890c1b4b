/** Says a draw's fixed-function state in WebGPU's terms. */

import { EARLY_DEPTH, type WgslPixelShader } from '../../back/plan.ts';
import { sampleClass } from '../../back/stored-formats.ts';
import { toolSlot } from '../../ir/slots.ts';
import { type Attachment, type Bindings, type Draw, EngineFault } from '../engine.ts';
import { type BlendEquation, COMPARISONS, levelSize, type Rectangle, type TargetState } from '../state.ts';
import type { RenderState } from './pipelines.ts';
import type { DeviceTexture } from './textures.ts';

export const textureAt = ({ texture }: Attachment): DeviceTexture => texture as DeviceTexture;

/** WebGPU wants factors of one where the operation ignores them. */
function blendComponent({ source, destination, operation }: BlendEquation): GPUBlendComponent {
  const ignoresFactors = operation === 'min' || operation === 'max';
  return { operation, srcFactor: ignoresFactors ? 'one' : source, dstFactor: ignoresFactors ? 'one' : destination };
}

function targetState(
  { format, stored }: DeviceTexture,
  { blend, writeMask = 0xf }: TargetState,
  features: GPUSupportedFeatures,
): GPUColorTargetState {
  const blends = blend && sampleClass(stored) === 'float';
  if (blends && stored.channels[0] === 32 && !features.has('float32-blendable')) {
    const message = `This device cannot blend into a target of ${format.name}. The CPU engine can.`;
    throw new EngineFault('LIMIT_EXCEEDED', message);
  }
  return {
    format: stored.name as GPUTextureFormat,
    writeMask: writeMask & (2 ** format.channels.length - 1),
    blend: blends ? { color: blendComponent(blend.color), alpha: blendComponent(blend.alpha) } : undefined,
  };
}

/** Those that the pixel shader writes, with values of the right class. WebGPU refuses any other. */
export function writtenTargets({ targets }: Draw<unknown>, pixel?: WgslPixelShader): (Attachment | undefined)[] {
  return Array.from(targets, (target, index) => {
    const output = pixel?.targets.find((each) => each.index === index);
    return target && output?.class === sampleClass(textureAt(target).stored) ? target : undefined;
  });
}

export function renderState(
  { primitive, state, depth }: Draw<unknown>,
  targets: readonly (Attachment | undefined)[],
  hasDepthAttachment: boolean,
  features: GPUSupportedFeatures,
): RenderState {
  const bias =
    primitive === 'triangle' ? { depthBias: state.depthBias, depthBiasSlopeScale: state.depthBiasSlope } : {};
  const test: Omit<GPUDepthStencilState, 'format'> = depth
    ? { depthCompare: state.depthCompare, depthWriteEnabled: state.depthWrite, ...bias }
    : { depthCompare: 'always', depthWriteEnabled: false };
  return {
    primitive: { topology: `${primitive}-list`, cullMode: state.cull, frontFace: state.frontFace },
    targets: targets.map((target, index) =>
      target ? targetState(textureAt(target), state.targets[index] ?? {}, features) : null,
    ),
    depthStencil: hasDepthAttachment ? { format: 'depth32float', ...test } : undefined,
  };
}

/** The draw's bindings, with what a pixel shader needs to test depth itself. */
export function bindingsWithDepth(
  { bindings, depth, state }: Draw<unknown>,
  pixel: WgslPixelShader | undefined,
  spare: () => Attachment,
): Bindings {
  if (!pixel?.earlyDepth) return bindings;
  if (depth && state.depthWrite && pixel.earlyDepth.isSeen) {
    const message =
      'WebGPU cannot write depth before a pixel shader runs, as [earlydepthstencil] asks. The CPU engine can.';
    throw new EngineFault('LIMIT_EXCEEDED', message);
  }
  const comparison = COMPARISONS.indexOf(depth ? state.depthCompare : 'always');
  const { texture, level: firstLevel, layer: firstLayer } = depth ?? spare();
  return new Map(bindings)
    .set(toolSlot(EARLY_DEPTH.test), { kind: 'constants', bytes: Uint8Array.of(comparison, 0, 0, 0) })
    .set(toolSlot(EARLY_DEPTH.target), { kind: 'texture', texture, firstLevel, levels: 1, firstLayer, layers: 1 });
}

/** The size of the attachments; with none, as much as the viewport covers. */
export function drawnSize({ targets, depth, viewport }: Draw<unknown>): [width: number, height: number] {
  const sizes = [...targets, depth].flatMap((each) => (each ? [levelSize(each.texture.description, each.level)] : []));
  const [width, height] = sizes[0] ?? [viewport.x + viewport.width, viewport.y + viewport.height];
  if (sizes.some((size) => size[0] !== width || size[1] !== height)) {
    throw new EngineFault(
      'LIMIT_EXCEEDED',
      'WebGPU draws only to targets of one size. The CPU engine has no such limit.',
    );
  }
  return [Math.max(Math.ceil(width), 1), Math.max(Math.ceil(height), 1)];
}

export function clipped(
  { x, y, width, height }: Rectangle,
  [right, bottom]: readonly number[],
): [number, number, number, number] {
  const within = (position: number, end: number): number => Math.min(Math.max(Math.floor(position), 0), end);
  const [left, top] = [within(x, right), within(y, bottom)];
  return [left, top, Math.max(within(x + width, right) - left, 0), Math.max(within(y + height, bottom) - top, 0)];
}
