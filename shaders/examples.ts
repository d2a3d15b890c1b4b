/** The gallery's folders as projects, for Node. The page has its own way to them, in web/examples. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import type { PlayedFrame } from '../core/frame/player.ts';
import { formatNamed, readTexel } from '../core/ir/formats.ts';
import { viewOf } from '../core/project/bytes.ts';
import { importFiles } from '../core/project/import/import-files.ts';
import type { Project } from '../core/project/schema.ts';

const MANIFEST = 'project.json';

export const exampleFile = (example: string, name: string): URL => new URL(`${example}/${name}`, import.meta.url);

export const EXAMPLE_NAMES: readonly string[] = readdirSync(new URL('.', import.meta.url)).filter((name) =>
  existsSync(exampleFile(name, MANIFEST)),
);

export function exampleProject(example: string): Project {
  const upload = (name: string) => ({ name, bytes: readFileSync(exampleFile(example, name)) });
  const manifest = upload(MANIFEST);
  const { files }: { files: { name: string }[] } = JSON.parse(manifest.bytes.toString());
  return importFiles([manifest, ...files.map(({ name }) => upload(name))]);
}

export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Three for each pixel, row by row. */
  readonly channels: Uint8ClampedArray;
}

export async function pictureOf({ output, resources }: PlayedFrame): Promise<Picture> {
  if (output === undefined) throw new Error('The frame drew nothing.');
  const { width, height, format: name } = resources.texture(output).description;
  const [format, view] = [formatNamed(name), viewOf(await resources.read(output))];
  const channels = new Uint8ClampedArray(width * height * 3);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const texel = readTexel(format, view, pixel * format.bytes);
    for (let channel = 0; channel < 3; channel++) channels[pixel * 3 + channel] = texel[channel] * 255;
  }
  return { width, height, channels };
}

/** Each new pixel is the mean of a square of `factor` by `factor`. */
export function shrink(picture: Picture, factor: number): Picture {
  const [width, height] = [Math.floor(picture.width / factor), Math.floor(picture.height / factor)];
  const channels = Uint8ClampedArray.from({ length: width * height * 3 }, (_, at) => {
    const [x, y] = [Math.floor(at / 3) % width, Math.floor(at / 3 / width)];
    let sum = 0;
    for (let row = y * factor; row < (y + 1) * factor; row++) {
      for (let column = x * factor; column < (x + 1) * factor; column++)
        sum += picture.channels[(row * picture.width + column) * 3 + (at % 3)];
    }
    return sum / factor ** 2;
  });
  return { width, height, channels };
}
