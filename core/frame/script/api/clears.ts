/** Clears and discards. */
import type { Rectangle } from '../../../engines/state.ts';
import { channelBitOffset, componentOfChannel, type Format, formatNamed, writeTexel } from '../../../ir/formats.ts';
import { packElements, toBase64, viewOf } from '../../../project/bytes.ts';
import type { CommandOf } from '../../commands.ts';
import { rowStarts } from '../../execute/copies.ts';
import { readView, type View } from '../descriptors.ts';
import { discardPattern } from '../discards.ts';
import { ALLOWED, type CommandList } from '../lists.ts';
import type { Members, Method } from '../objects.ts';
import { Resource } from '../resources.ts';
import { STATES } from '../states.ts';
import type { Submission } from '../submission.ts';
import type { Arguments } from '../values.ts';
import { rowsAt, textureBlock } from './copies.ts';
import { readRectangle, requireAttachment } from './draws.ts';

type Parts = NonNullable<CommandOf<'fill'>['parts']>;
const EVERYWHERE: Rectangle = { x: 0, y: 0, width: Number.POSITIVE_INFINITY, height: Number.POSITIVE_INFINITY };

function partsOf(resource: Resource, subresources: readonly number[], rectangles: readonly Rectangle[]): Parts {
  return subresources.flatMap((subresource) => {
    const block = textureBlock(resource, subresource);
    const [width, height, depth] = block.size;
    return (rectangles.length ? rectangles : [EVERYWHERE]).map(({ x, y, ...size }) => {
      const [across, down] = [Math.min(size.width, width - x), Math.min(size.height, height - y)].map((side) =>
        Math.max(side, 0),
      );
      return { ...rowsAt(block, [x, y, 0]), extent: [across * block.texelBytes, down, depth] as const };
    });
  });
}

function texelOf(format: Format, value: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(format.bytes);
  writeTexel(format, viewOf(bytes), 0, value);
  return bytes;
}

/** The low bits of each value go into its channel, whatever the format makes of them. */
function texelOfBits(format: Format, value: readonly number[]): Uint8Array {
  const bits = format.channels.reduce((sum, width, channel) => {
    const field = BigInt.asUintN(width, BigInt(value[componentOfChannel(format, channel)] >>> 0));
    return sum | (field << BigInt(channelBitOffset(format, channel)));
  }, 0n);
  return Uint8Array.from({ length: format.bytes }, (_, at) => Number((bits >> BigInt(at * 8)) & 0xffn));
}

function takeColor(args: Arguments, fallback: number): number[] {
  const given = args
    .take('values')
    .list()
    .map((value) => value.number());
  return [0, 1, 2, 3].map((at) => given[at] ?? (given.length === 1 ? given[0] : at === 3 ? fallback : 0));
}

function clearAttachment(
  list: CommandList,
  view: View,
  state: number,
  value: readonly number[],
  args: Arguments,
): void {
  const rectangles = args.counted('rects').map(readRectangle);
  requireAttachment(view, state === STATES.DEPTH_WRITE);
  list.record(ALLOWED.direct, (submission) => {
    const subresources = view.resource.subresources(view);
    const resource = submission.use(view.resource, state, subresources);
    if (rectangles.length) {
      const base64 = toBase64(texelOf(formatNamed(view.resource.texture.format), value));
      submission.emitPredicated({
        kind: 'fill',
        resource,
        base64,
        parts: partsOf(view.resource, subresources, rectangles),
      });
    } else {
      for (const at of subresources)
        submission.emitPredicated({ kind: 'clear', target: { resource, ...view.resource.levelAndLayer(at) }, value });
    }
  });
}

/** D3D12 passes the view twice and then the resource; the first of those that a script gives is enough. */
const clearUnordered =
  (type: 'u32' | 'f32'): Method<CommandList> =>
  (list, args) => {
    const named = [0, 1, 2].flatMap(() => args.takeIf('view', (value) => !value.isList && !value.isCount) ?? []);
    const view = readView(list.device, named.find((value) => value.given) ?? args.take('view'), 'write');
    const values = takeColor(args, 0);
    const rectangles = args.counted('rects').map(readRectangle);
    const { resource, offset = 0 } = view;
    const format = resource.isTexture ? resource.texture.format : view.format;
    const plain = type === 'u32' ? packElements(type, [values[0] >>> 0]) : packElements(type, [values[0]]);
    const pattern = format ? { u32: texelOfBits, f32: texelOf }[type](formatNamed(format), values) : plain;
    list.record(ALLOWED.unordered, (submission) => {
      const subresources = resource.subresources(view);
      const name = submission.use(resource, STATES.UNORDERED_ACCESS, subresources);
      let parts: Parts | undefined;
      if (resource.isTexture) {
        if (rectangles.length || subresources.length < resource.states.length)
          parts = partsOf(resource, subresources, rectangles);
      } else if (offset || view.size) {
        const size = Math.max(Math.min(view.size || resource.size, resource.size - offset), 0);
        parts = [{ offset, rowPitch: 0, slicePitch: 0, extent: [size, 1, 1] }];
      }
      submission.emitPredicated({ kind: 'fill', resource: name, base64: toBase64(pattern), parts });
    });
  };

export function discard(submission: Submission, resource: Resource, parts?: Parts): void {
  const { runner, discards } = submission.device;
  const name = submission.nameOf(resource);
  if (!resource.isTexture) resource.requireRange(0, 0);
  submission.later(async () => {
    const base64 = toBase64(discardPattern(runner.resources.members(name)[0]));
    await submission.run({ kind: 'fill', resource: name, base64, parts, discards: true });
    if (!parts) discards.add(runner.resources, name);
    for (const part of parts ?? []) {
      for (const start of rowStarts(runner.resources, { ...part, resource: name }, part.extent))
        discards.add(runner.resources, name, start, part.extent[0]);
    }
  });
}

export const CLEAR_CALLS: Members<CommandList> = {
  clearRenderTargetView: (list, args) =>
    clearAttachment(
      list,
      readView(list.device, args.take('view'), 'write'),
      STATES.RENDER_TARGET,
      takeColor(args, 1),
      args,
    ),
  clearDepthStencilView(list, args) {
    const view = readView(list.device, args.take('view'), 'write');
    args.takeIf('clearFlags', (value) => value.isText || value.isList);
    const depth = args.take('depth').given?.finite() ?? 1;
    args.take('stencil');
    clearAttachment(list, view, STATES.DEPTH_WRITE, [Math.min(Math.max(depth, 0), 1)], args);
  },
  clearUnorderedAccessViewUint: clearUnordered('u32'),
  clearUnorderedAccessViewFloat: clearUnordered('f32'),
  discardResource(list, args) {
    const resource = args.take('resource').object(Resource);
    const region = args.take('region');
    const first = region.field('firstSubresource').given?.count() ?? 0;
    const count = region.field('numSubresources').given?.count();
    const rectangles = region.field('rects', 'pRects').list().map(readRectangle);
    const subresources = resource.subresources().slice(first).slice(0, count);
    list.record(ALLOWED.unordered, (submission) =>
      discard(
        submission,
        resource,
        region.given && resource.isTexture ? partsOf(resource, subresources, rectangles) : undefined,
      ),
    );
  },
};
