/** HLSL text to WGSL text: against a glslang process, and on ten times the source. */
import assert from 'node:assert';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { generateModule } from '../core/back/index.ts';
import { compileHlsl } from '../core/front/hlsl/index.ts';
import { rewriteShader } from '../core/ir/rewrite.ts';
import { validateShader } from '../core/ir/validate.ts';
import { optimize } from '../core/passes/optimize.ts';
import { race, type Section, sizeRatio, TENFOLD, timeRatio, wallClock, weigh } from './measure.ts';

const USUAL_LINES = 300;

const section = (n: number): string => `
struct Material${n} { float3 albedo; float roughness; };

float noise${n}(float2 p) {
  float2 cell = floor(p), part = smoothstep(0, 1, frac(p));
  float4 corners = frac(sin(dot(cell, float2(${n + 1}.5, 78.2)) + float4(0, 1, 57, 58)) * 437.5);
  return lerp(lerp(corners.x, corners.y, part.x), lerp(corners.z, corners.w, part.x), part.y);
}

Material${n} material${n}(float3 p) {
  Material${n} material;
  material.albedo = albedo.SampleLevel(bilinear, p.xy, 0).rgb * noise${n}(p.xz);
  material.roughness = saturate(noise${n}(p.zy * ${n + 2}) + 0.1);
  return material;
}

// Sums the lights that reach a point.
void shade${n}(float3 p, float3 normal, inout float3 total) {
  Material${n} material = material${n}(mul(transform, float4(p, 1)).xyz);
  for (uint i = 0; i < count; i++) {
    float3 towards = lights[i].xyz - p;
    if (dot(towards, normal) <= 0 || length(towards) > lights[i].w) continue;
    float3 halfway = normalize(normalize(towards) - normalize(p));
    float shine = pow(max(dot(halfway, normal), 0), 2 / material.roughness);
    total += (i & 1 ? material.albedo : material.albedo.bgr) * (shine + 1) / (1 + dot(towards, towards));
  }
}`;

function sourceWith(lines: number): string {
  const sections = Array.from({ length: Math.ceil(lines / (section(0).split('\n').length + 1)) }, (_, n) => n);
  return `cbuffer Frame : register(b0) { float4x4 transform; uint count; };
StructuredBuffer<float4> lights : register(t1);
Texture2D albedo : register(t2);
SamplerState bilinear : register(s3);
${sections.map(section).join('\n')}

float4 main(float3 p : POSITION, float3 normal : NORMAL) : SV_Target {
  float3 total = 0;
${sections.map((n) => `  shade${n}(p, normal, total);`).join('\n')}
  return float4(total, 1);
}`;
}

function compile(content: string) {
  const file = { name: 'main.hlsl', content };
  const { module } = compileHlsl({ file, files: [file], flags: [], entries: [], constants: {} });
  const [shader] = module.shaders;
  rewriteShader(shader, ({ op }) => (op === 'step' ? null : undefined));
  optimize(shader);
  validateShader(shader);
  const wgsl = generateModule(shader);
  assert(wgsl.text.includes('@fragment'));
  return { module, wgsl };
}

const glslang = (...args: string[]) => spawnSync('glslangValidator', args, { encoding: 'utf8' });

async function raceGlslang(source: string) {
  if (glslang('--version').error) return { samples: [], note: 'left out: glslangValidator is not installed' };
  const folder = mkdtempSync(path.join(os.tmpdir(), 'shaderscope-bench-'));
  const [input, output] = ['main.hlsl', 'main.spv'].map((name) => path.join(folder, name));
  const theirs = (): void => {
    const { status, stdout } = glslang('-D', '-V', '-S', 'frag', '-e', 'main', '-o', output, input);
    assert.strictEqual(status, 0, stdout);
  };
  try {
    writeFileSync(input, source);
    const times = await race({ theirs, ours: () => compile(source) }, { clock: wallClock });
    return { ...timeRatio(times.theirs, times.ours), goal: { atLeast: 1 } };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const hlslCompiling: Section = async function* () {
  const [usual, large] = [USUAL_LINES, 10 * USUAL_LINES].map(sourceWith);
  const workload = `${usual.split('\n').length} lines`;
  // The usual source is compiled ten times over, so that both sides meet as many garbage collections.
  const tenUsual = () => Array.from({ length: 10 }, () => compile(usual).wgsl.text.length);
  const times = await race({ tenUsual, large: () => compile(large) }, { warmUps: 2, rounds: 5 });
  const each = times.tenUsual.map((time) => time / 10);
  yield { what: 'glslang process / warm HLSL compile', workload, ...(await raceGlslang(usual)) };
  yield { what: 'Ten times the source, time', workload, ...timeRatio(times.large, each), goal: TENFOLD };
  const memory = sizeRatio(await weigh(() => compile(large), 3), await weigh(() => compile(usual), 30));
  yield { what: 'Ten times the source, memory', workload, ...memory, goal: TENFOLD };
};
