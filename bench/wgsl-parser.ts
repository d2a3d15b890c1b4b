/** The WGSL parser against wgsl_reflect's, on the same text. Usage: npx tsx bench/wgsl-parser.ts */
import assert from 'node:assert';
import os from 'node:os';
import { WgslParser } from 'wgsl_reflect/wgsl_reflect.module.js';
import { parseWgsl } from '../core/front/wgsl/index.ts';

const COPIES = 100;
const WARM_UPS = 3;
const ROUNDS = 9;

const section = (n: number): string => `
struct Light${n} { position: vec3<f32>, radius: f32, colours: array<vec4<f32>, 4> }
@group(0) @binding(${n}) var<storage, read> lights${n}: array<Light${n}>;

// Sums the lights that reach a point.
fn shade${n}(point: vec3f, normal: vec3f) -> vec3f {
  var total = vec3f(0.0);
  for (var i = 0u; i < arrayLength(&lights${n}); i++) {
    let towards = lights${n}[i].position - point;
    if (dot(towards, normal) <= 0.0 || length(towards) > lights${n}[i].radius) { continue; }
    total += lights${n}[i].colours[i & 3u].rgb * max(dot(normalize(towards), normal), 0.0) / (1.0 + dot(towards, towards));
  }
  return total;
}`;

const text = Array.from({ length: COPIES }, (_, n) => section(n)).join('\n');

function milliseconds(parse: () => readonly unknown[]): number {
  const before = process.cpuUsage();
  assert.strictEqual(parse().length, 3 * COPIES);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

const ratios = Array.from(
  { length: WARM_UPS + ROUNDS },
  () => milliseconds(() => new WgslParser().parse(text)) / milliseconds(() => parseWgsl(text).declarations),
)
  .slice(WARM_UPS)
  .sort((a, b) => a - b)
  .map((ratio) => ratio.toFixed(1));

console.log(`${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, Node ${process.version}`);
console.log(
  `${text.length} characters: ${ratios[ROUNDS >> 1]} times as fast as wgsl_reflect (${ratios[0]} to ${ratios.at(-1)})`,
);
