/** The size and the first bytes of a project's buffers and textures. */
import { levelSize, subresourceOffset, type TextureDescription, textureBytes } from '../engines/state.ts';
import { formatNamed, writeTexel } from '../ir/formats.ts';
import { elementSize, fromBase64, joinBytes, packElements, toBase64, viewOf } from './bytes.ts';
import { projectError } from './files.ts';
import { builtInMesh, isMeshFile } from './meshes.ts';
import type { BufferResource, Contents, ProjectResource, TextureResource } from './resource-schema.ts';
import type { ProjectFile } from './schema.ts';

export function repeatBytes(pattern: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  bytes.set(pattern.subarray(0, size));
  for (let filled = pattern.length; filled > 0 && filled < size; filled *= 2) bytes.copyWithin(filled, 0, filled);
  return bytes;
}

/** A well-mixed hash, so that random contents are the same everywhere and for ever. */
function randomWord(index: number): number {
  let word = Math.imul(index + 1, 0x9e3779b1);
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return (word ^ (word >>> 16)) >>> 0;
}

const randomFraction = (index: number): number => (randomWord(index) >>> 8) / 2 ** 24;

const PATTERNS = {
  checker: (u: number, v: number) =>
    (Math.floor(u * 8) + Math.floor(v * 8)) % 2 ? [0.9, 0.9, 0.85, 1] : [0.15 + 0.5 * u, 0.3, 0.8 - 0.5 * v, 1],
  gradient: (u: number, v: number) => [u, v, 1 - u, 1],
  noise: (_u: number, _v: number, texel: number) => [0, 1, 2, 3].map((channel) => randomFraction(texel * 4 + channel)),
} as const;

function paint(texture: TextureDescription, pattern: keyof typeof PATTERNS): Uint8Array {
  const format = formatNamed(texture.format);
  const bytes = new Uint8Array(textureBytes(texture));
  const view = viewOf(bytes);
  const scale = format.kind === 'uint' || format.kind === 'sint' ? 127 : 1;
  for (let layer = 0; layer < texture.layers; layer++) {
    for (let level = 0; level < texture.levels; level++) {
      const [width, height, depth] = levelSize(texture, level);
      const start = subresourceOffset(texture, layer, level);
      for (let texel = 0; texel < width * height * depth; texel++) {
        const [u, v] = [((texel % width) + 0.5) / width, ((Math.floor(texel / width) % height) + 0.5) / height];
        const color = PATTERNS[pattern](u, v, start + texel).map((channel) => channel * scale);
        writeTexel(format, view, start + texel * format.bytes, color);
      }
    }
  }
  return bytes;
}

/** Contents that have a length of their own. */
function listedBytes(contents: Contents): Uint8Array | undefined {
  if ('base64' in contents) return fromBase64(contents.base64);
  if ('values' in contents) return packElements(contents.type, contents.values);
  if (!('mesh' in contents)) return undefined;
  const mesh = builtInMesh(contents.mesh);
  if (mesh) return new Uint8Array(mesh[contents.part].buffer);
  // Reading a file takes a library, so the player does that, with `withMeshFile`.
  if (isMeshFile(contents.mesh)) return undefined;
  throw projectError(`there is no mesh named '${contents.mesh}'`);
}

/** The resource, with the bytes of the mesh file that its contents name, if they name one. */
export async function withMeshFile(resource: ProjectResource, files: readonly ProjectFile[]): Promise<ProjectResource> {
  const contents = resource.kind === 'buffer' ? resource.contents : undefined;
  if (resource.kind !== 'buffer' || !contents || !('mesh' in contents) || !isMeshFile(contents.mesh)) return resource;
  const { readMeshFile } = await import('./mesh-files.ts');
  const mesh = await readMeshFile(contents.mesh, files);
  return { ...resource, contents: { base64: toBase64(new Uint8Array(mesh[contents.part].buffer)) } };
}

export function bufferSize({ size, contents, arraySize = 1 }: BufferResource): number {
  return size ?? Math.floor(((contents && listedBytes(contents))?.length ?? 0) / arraySize);
}

export function describeTexture(texture: TextureResource, frameSize: readonly [number, number]): TextureDescription {
  const { dimension = '2d', format, depth = 1, layers = 1, levels = 1 } = texture;
  const { width = frameSize[0], height = dimension === '1d' ? 1 : frameSize[1] } = texture;
  return { dimension, format, width, height, depth, layers, levels };
}

/** `size` bytes for each member of the resource in turn, or undefined if they are all zero. */
export function initialBytes(
  { name, contents, arraySize = 1 }: BufferResource | TextureResource,
  size: number,
  texture?: TextureDescription,
): Uint8Array | undefined {
  if (!contents) return undefined;
  const total = size * arraySize;
  if ('repeat' in contents) return repeatBytes(fromBase64(contents.repeat), total);
  if ('pattern' in contents) {
    if (!texture) throw projectError(`'${name}' is a buffer, and only a texture can hold a pattern`);
    return repeatBytes(paint(texture, contents.pattern), total);
  }
  let bytes: Uint8Array;
  if ('sequence' in contents) {
    const random = contents.type[0] === 'f' ? randomFraction : randomWord;
    const element = (_: unknown, index: number): number => (contents.sequence === 'count' ? index : random(index));
    const length = Math.floor(total / elementSize(contents.type));
    bytes = packElements(contents.type, Float64Array.from({ length }, element));
  } else bytes = listedBytes(contents) ?? new Uint8Array();
  return bytes.length < total ? joinBytes([bytes, new Uint8Array(total - bytes.length)]) : bytes.subarray(0, total);
}
