import { describe, expect, it } from 'vitest';
import { withFrame } from '../../core/api/frames.ts';
import { inspectRays } from '../../core/frame/rays/inspect.ts';
import { inspectStageOutputs } from '../../core/frame/stage-outputs.ts';
import { ENGINES, playerOn, projectOf } from '../support/projects.ts';
import { bufferOf, moved, rigPlayer } from './rig.ts';

const floatsOf = (words: readonly number[] = []): number[] => [...new Float32Array(Uint32Array.from(words).buffer)];

describe.each(ENGINES)('inspection on %s', (engine) => {
  it("lists an invocation's rays as a tree", async () => {
    const setup = {
      jobs: [{ origin: [9, 9, 1] }, { bounces: 1, offset: 1 }],
      instances: [{ transform: moved(0, 0, -1) }],
      table: { hitGroups: ['', 'Solid'] },
    };
    const { rays, cost, scenes } = await withFrame(await rigPlayer(engine, setup), {}, {}, (frame) =>
      inspectRays(frame, { stage: 'ray', launch: [1, 0, 0] }),
    );
    expect(rays).toMatchObject([
      { depth: 0, hit: { kind: 'triangle', t: 2 }, tableIndex: 1, steps: 4, shaders: [{ name: 'Surface', entry: 1 }] },
      { depth: 1, tableIndex: 0, shaders: [], origin: [0.25, 0.25, 1], direction: [0, 0, -1] },
      { depth: 1 },
    ]);
    expect([floatsOf(rays[0].payload?.before)[0], floatsOf(rays[0].payload?.after)[0]]).toEqual([0, 2]);
    expect(cost).toEqual({ width: 2, height: 1, steps: [1, 12] });
    expect(scenes[0].primitives.slice(0, 6)).toEqual([0, 0, -1, 1, 0, -1]);
    expect(scenes[0].boxes.map((lines) => lines.length / 6)).toEqual([12, 12]);
  });

  const outputsOf = async (source: string, stages: string[], pipeline: object) => {
    const shaders = stages.map((stage) => ({ file: 'a.hlsl', entry: `${stage}Main`, stage }));
    const project = projectOf(
      { 'a.hlsl': `struct V { float4 p : SV_Position; }; float4 pixelMain() : SV_Target { return 1; } ${source}` },
      {
        size: [4, 4],
        resources: [bufferOf('Indices', Uint32Array.of(5, 6, 7, 8))],
        pipelines: [{ name: 'main', shaders, ...pipeline }],
      },
    );
    return (await withFrame(await playerOn(engine, project), {}, {}, (frame) => inspectStageOutputs(frame))).meshes;
  };

  it('lists what vertex and geometry shaders output', async () => {
    const source = `V vertexMain(uint id : SV_VertexID) { V v = { float4(id, 0, 0, 1) }; return v; }
      [maxvertexcount(3)] void geometryMain(triangle V v[3], inout LineStream<V> lines) { lines.Append(v[0]); lines.Append(v[2]); }`;
    const graphics = { topology: 'triangle-strip', indexBuffer: { resource: 'Indices' } };
    const [vertex, geometry] = await outputsOf(source, ['vertex', 'geometry', 'pixel'], { graphics });
    expect(vertex.indices).toEqual([0, 1, 2, 1, 3, 2]);
    expect(vertex.vertices[3].select).toEqual({ stage: 'vertex', vertex: 8, instance: 0, event: 0 });
    expect(geometry).toMatchObject({ primitive: 'line', indices: [0, 1, 2, 3] });
    expect(geometry.vertices.map(({ words }) => floatsOf(words)[0])).toEqual([5, 7, 6, 7]);
    expect(geometry.vertices[2].select).toMatchObject({ stage: 'geometry', primitive: 1 });
  });

  it('lists what a mesh shader outputs', async () => {
    const source = `[numthreads(3, 1, 1)] [outputtopology("triangle")]
      void meshMain(uint id : SV_DispatchThreadID, uint at : SV_GroupIndex, out vertices V v[4], out indices uint3 t[2]) {
        SetMeshOutputCounts(3, 1); v[at].p = id; t[0] = uint3(2, 1, 0);
      }`;
    const [mesh] = await outputsOf(source, ['mesh', 'pixel'], { groups: [2, 1, 1] });
    expect(mesh.indices).toEqual([2, 1, 0, 5, 4, 3]);
    expect([floatsOf(mesh.vertices[4].words)[0], mesh.vertices[4].select]).toMatchObject([4, { thread: [4, 0, 0] }]);
  });
});
