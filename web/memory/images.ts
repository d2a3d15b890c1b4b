/** Texture bytes as pictures. */
import { levelBytes, levelSize, subresourceOffset, type TextureDescription } from '../../core/engines/state.ts';
import { formatNamed, readTexel } from '../../core/ir/formats.ts';
import { viewOf } from '../../core/project/bytes.ts';

export interface Pixels {
  readonly description: TextureDescription;
  readonly bytes: Uint8Array;
}

export function sliceOf(bytes: Uint8Array, description: TextureDescription, layer = 0, level = 0) {
  const start = subresourceOffset(description, layer, level);
  const [width, height, depth] = levelSize(description, level);
  return { view: viewOf(bytes.subarray(start, start + levelBytes(description, level))), width, height, depth };
}

/** Of the first level of the first layer. */
export function texelAt({ bytes, description }: Pixels, x: number, y: number): number[] | undefined {
  const { width, height } = description;
  if (x < 0 || y < 0 || x >= width || y >= height) return undefined;
  const format = formatNamed(description.format);
  return readTexel(format, viewOf(bytes), (y * width + x) * format.bytes);
}

/** Opaque, as the output pane shows it: integers count from 0 to 255, and a lone channel is grey. */
export function imageOf({ bytes, description }: Pixels): ImageData {
  const { view, width, height } = sliceOf(bytes, description);
  const format = { ...formatNamed(description.format), srgb: false };
  const image = new ImageData(width, height);
  const { data } = image;
  if (format.name.startsWith('rgba8unorm')) data.set(bytes.subarray(0, data.length));
  else {
    const scale = format.kind === 'uint' || format.kind === 'sint' ? 1 : 255;
    for (let texel = 0; texel < width * height; texel++) {
      const color = readTexel(format, view, texel * format.bytes);
      for (let channel = 0; channel < 3; channel++) {
        data[texel * 4 + channel] = color[format.channels.length === 1 ? 0 : channel] * scale;
      }
    }
  }
  for (let alpha = 3; alpha < data.length; alpha += 4) data[alpha] = 255;
  return image;
}

/** The size that has the same shape and at most `longest` a side. */
export function fitted(width: number, height: number, longest: number): [number, number] {
  const scale = Math.min(longest / Math.max(width, height), 1);
  return [Math.max(Math.round(width * scale), 1), Math.max(Math.round(height * scale), 1)];
}

export async function pngOf(pixels: Pixels, longest = Infinity): Promise<Blob> {
  const image = await createImageBitmap(imageOf(pixels));
  const canvas = new OffscreenCanvas(...fitted(image.width, image.height, longest));
  canvas.getContext('2d', { willReadFrequently: true })?.drawImage(image, 0, 0, canvas.width, canvas.height);
  image.close();
  return canvas.convertToBlob({ type: 'image/png' });
}
