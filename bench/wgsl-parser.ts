/** The WGSL parser against wgsl_reflect's, on the same text. */
import assert from 'node:assert';
import { WgslParser } from 'wgsl_reflect/wgsl_reflect.module.js';
import { parseWgsl } from '../core/front/wgsl/index.ts';
import { race, type Section, timeRatio } from './measure.ts';
import { sourceOf, WORKLOADS } from './workloads.ts';

const COPIES = 100;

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

const TEXTS = {
  'The five workloads': WORKLOADS.map((workload) => sourceOf(workload, 'wgsl')),
  '1,300 lines': [Array.from({ length: COPIES }, (_, n) => section(n)).join('\n')],
};

export const wgslParsing: Section = async function* (wanted) {
  for (const [workload, texts] of Object.entries(TEXTS).filter(([name]) => wanted(name))) {
    const ours = () => texts.map((text) => parseWgsl(text).declarations.length);
    const theirs = () => texts.map((text) => new WgslParser().parse(text).length);
    assert.deepStrictEqual(ours(), theirs());
    const times = await race({ ours, theirs }, { warmUps: 10, rounds: 15 });
    yield {
      what: "wgsl_reflect's parser / ours",
      workload,
      ...timeRatio(times.theirs, times.ours),
      goal: { atLeast: 1 },
    };
  }
};
