/** Copies and fills. Engines move only whole textures and aligned words, so the rest passes through the host. */
import { fromBase64 } from '../../project/bytes.ts';
import { repeatBytes } from '../../project/contents.ts';
import { projectError } from '../../project/files.ts';
import type { CommandOf, Extent, Rows } from '../commands.ts';
import { type ResourceSet, sizeOf } from '../resource-set.ts';
import type { Context } from './context.ts';

function bytesIn(resources: ResourceSet, name: string): number {
  return resources.members(name).reduce((sum, memory) => sum + sizeOf(memory), 0);
}

/** Where each row starts. */
export function rowStarts(
  resources: ResourceSet,
  { resource, offset, rowPitch, slicePitch }: Rows,
  extent: Extent,
): number[] {
  const [rowBytes, rows, slices] = extent;
  if (extent.includes(0)) return [];
  const size = bytesIn(resources, resource);
  const end = offset + (slices - 1) * slicePitch + (rows - 1) * rowPitch + rowBytes;
  if (end > size || rowBytes * rows * slices > size)
    throw projectError(`a copy reaches past the ${size} bytes of '${resource}'`);
  return Array.from(
    { length: rows * slices },
    (_, at) => offset + Math.floor(at / rows) * slicePitch + (at % rows) * rowPitch,
  );
}

export async function executeCopy({ resources }: Context, { from, to }: CommandOf<'copy'>): Promise<void> {
  if (bytesIn(resources, from) !== bytesIn(resources, to)) throw projectError(`'${from}' and '${to}' differ in size`);
  const shapeOf = (name: string): string =>
    JSON.stringify(
      resources.members(name).map((memory) => (memory.kind === 'buffer' ? memory.size : memory.description)),
    );
  if (shapeOf(from) !== shapeOf(to)) return resources.write(to, await resources.read(from));
  const sources = resources.members(from);
  for (const [at, memory] of resources.members(to, 'replace').entries()) resources.engine.copy(sources[at], memory);
}

export async function executeCopyRows(
  { resources }: Context,
  { from, to, extent }: CommandOf<'copyRows'>,
): Promise<void> {
  const [sources, targets] = [from, to].map((rows) => rowStarts(resources, rows, extent));
  const [rowBytes] = extent;
  if (!sources.length) return;
  const [target, ...otherTargets] = resources.members(to.resource, 'write');
  const [source, ...otherSources] = resources.members(from.resource);
  const isOneRange = sources.length === 1 && !otherTargets.length && !otherSources.length;
  if (
    source.kind === 'buffer' &&
    target.kind === 'buffer' &&
    isOneRange &&
    (from.offset | to.offset | rowBytes) % 4 === 0
  ) {
    return resources.engine.copyRange(source, from.offset, target, to.offset, rowBytes);
  }
  const [original, bytes] = [await resources.read(from.resource), await resources.read(to.resource)];
  for (const [row, start] of sources.entries()) bytes.set(original.subarray(start, start + rowBytes), targets[row]);
  resources.write(to.resource, bytes);
}

export async function executeFill(
  { resources }: Context,
  { resource, base64, parts }: CommandOf<'fill'>,
): Promise<void> {
  const pattern = fromBase64(base64);
  if (!parts) return resources.write(resource, repeatBytes(pattern, bytesIn(resources, resource)));
  const bytes = await resources.read(resource);
  for (const part of parts) {
    const starts = rowStarts(resources, { ...part, resource }, part.extent);
    const row = repeatBytes(pattern, starts.length && part.extent[0]);
    for (const start of starts) bytes.set(row, start);
  }
  resources.write(resource, bytes);
}
