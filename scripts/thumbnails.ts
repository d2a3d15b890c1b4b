/** Renders each example's thumbnail.png on WebGPU. Usage: npx tsx scripts/thumbnails.ts [FOLDER…] */
import { writeFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import { withFrame } from '../core/api/frames.ts';
import { frameInputs } from '../core/project/built-ins.ts';
import { EXAMPLE_NAMES, exampleFile, exampleProject, type Picture, pictureOf } from '../shaders/examples.ts';
import { playerOn } from '../test/support/projects.ts';

const [WIDTH, HEIGHT] = [400, 225];
const SUPERSAMPLING = 2;

/** For the examples that take a while to develop. What they keep between frames does not depend on the frame's size. */
const EARLIER_FRAMES: Readonly<Record<string, number>> = { 'reaction-diffusion': 150, 'chaos-game': 24 };

/** The mean of one channel over the part of the picture that a thumbnail's pixel covers. */
function shrunk({ width, height, channels }: Picture, x: number, y: number, channel: number): number {
  let sum = 0;
  for (let sample = 0; sample < SUPERSAMPLING ** 2; sample++) {
    const column = Math.floor(((x * SUPERSAMPLING + (sample % SUPERSAMPLING)) * width) / (WIDTH * SUPERSAMPLING));
    const row = Math.floor(
      ((y * SUPERSAMPLING + Math.floor(sample / SUPERSAMPLING)) * height) / (HEIGHT * SUPERSAMPLING),
    );
    sum += channels[(row * width + column) * 3 + channel];
  }
  return Math.round(sum / SUPERSAMPLING ** 2);
}

function bigEndian(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([bigEndian(data.length), body, bigEndian(crc32(body))]);
}

function thumbnailOf(picture: Picture): Buffer {
  const [bitsPerChannel, rgb, differenceFromLeft] = [8, 2, 1];
  const rows = Array.from({ length: HEIGHT }, (_, y) => {
    const row = Array.from({ length: WIDTH * 3 }, (_, at) => shrunk(picture, Math.floor(at / 3), y, at % 3));
    return Buffer.from([differenceFromLeft, ...row.map((value, at) => value - (row[at - 3] ?? 0))]);
  });
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.from([...bigEndian(WIDTH), ...bigEndian(HEIGHT), bitsPerChannel, rgb, 0, 0, 0])),
    chunk('IDAT', deflateSync(Buffer.concat(rows), { level: 9 })),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

async function render(example: string): Promise<void> {
  const player = await playerOn('webgpu', exampleProject(example));
  const size: [number, number] = [WIDTH * SUPERSAMPLING, HEIGHT * SUPERSAMPLING];
  const index = EARLIER_FRAMES[example] ?? 0;
  for (let earlier = 0; earlier < index; earlier++)
    await player.play(frameInputs({ size: [8, 8] }, { index: earlier }));
  const picture = await withFrame(player, { frame: { size, index } }, {}, pictureOf);
  writeFileSync(exampleFile(example, 'thumbnail.png'), thumbnailOf(picture));
}

let failed = false;
for (const example of process.argv.length > 2 ? process.argv.slice(2) : EXAMPLE_NAMES) {
  try {
    await render(example);
    console.log(`${example}/thumbnail.png`);
  } catch (error) {
    failed = true;
    console.error(`${example}: ${(error as Error).message}`);
  }
}
// An open WebGPU device keeps the process alive.
process.exit(failed ? 1 : 0);
