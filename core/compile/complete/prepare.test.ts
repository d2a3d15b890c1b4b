import { describe, expect, it } from 'vitest';
import { ENGINES, projectOf, runOn } from '../../../test/support/projects.ts';
import { Sources } from '../sources.ts';
import { prepareProject } from './prepare.ts';

const prepare = (project) => prepareProject(new Sources(project.files), project);

describe.each(ENGINES)('a lone shader on the %s engine', (engine) => {
  it('gets counting inputs and empty outputs', async () => {
    const text = `StructuredBuffer<float> In; RWStructuredBuffer<float> Out;
      [numthreads(4, 1, 1)] void square(uint i : SV_GroupIndex) { Out[i] = In[i] * In[i]; }`;
    expect((await runOn(engine, projectOf({ 'a.hlsl': text }))).floats('Out').slice(0, 5)).toEqual([0, 1, 4, 9, 0]);
  });

  it('gets the time and the size by their names, and a triangle over the whole target', async () => {
    const text = `float iTime; float2 resolution;
      float4 main(float2 uv : TEXCOORD) : SV_Target { return float4(uv, iTime, resolution.x / 10); }`;
    const reply = await runOn(engine, projectOf({ 'a.hlsl': text }, { size: [2, 2] }), { frame: { time: 0.4 } });
    expect(reply.bytes(reply.output).slice(4, 8)).toEqual([191, 64, 102, 51]);
  });

  it('gets enough workgroups to cover the texture that it writes', async () => {
    const text = `@group(0) @binding(0) var picture: texture_storage_2d<r32uint, write>;
      @compute @workgroup_size(2, 2) fn paint(@builtin(global_invocation_id) id: vec3u) {
        textureStore(picture, id.xy, vec4u(id.x + id.y * 10));
      }`;
    const reply = await runOn(engine, projectOf({ 'a.wgsl': text }, { size: [3, 3] }));
    expect(reply.words('picture')).toEqual([0, 1, 2, 10, 11, 12, 20, 21, 22]);
  });

  it.each(['column_major', 'row_major'])('gets a mesh and a camera in a %s matrix', async (order) => {
    const text = `${order} float4x4 viewProjection;
      float4 place(float3 at : POSITION) : SV_Position { return mul(viewProjection, float4(at, 1)); }
      float4 shade() : SV_Target { return 1; }`;
    const reply = await runOn(engine, projectOf({ 'a.hlsl': text }, { size: [16, 16] }));
    const covered = (x, y) => reply.bytes('Output')[(y * 16 + x) * 4] === 255;
    expect([covered(0, 0), covered(8, 10), covered(3, 8)]).toEqual([false, true, true]);
  });
});

it("keeps a resource that the project has under the shader's name for it", () => {
  const text = 'RWStructuredBuffer<uint> Out; [numthreads(1, 1, 1)] void main() { Out[0]++; }';
  const prepared = prepare(projectOf({ 'a.hlsl': text }, { resources: [{ kind: 'buffer', name: 'Out', size: 8 }] }));
  expect(prepared.project.resources).toEqual([{ kind: 'buffer', name: 'Out', size: 8 }]);
  expect(prepared.carriesState).toBe(true);
  expect(prepare(prepared.project).project).toEqual(prepared.project);
});

it('says how to make an entry point when there is none', () => {
  expect(() => prepare(projectOf({ 'a.wgsl': 'fn f() {}' }))).toThrow(/a.wgsl:1:1: .*no entry point.*@compute/);
});

it('refuses resources beyond the limit before making them', async () => {
  const text = 'RWStructuredBuffer<uint> Out; [numthreads(1, 1, 1)] void main() { Out[0] = 1; }';
  const project = projectOf({ 'a.hlsl': text }, { resources: [{ kind: 'buffer', name: 'Out', size: 2 ** 31 }] });
  await expect(runOn('cpu', project)).rejects.toThrow(/limit on resource bytes/);
});
