import { describe, expect, it } from 'vitest';
import { ENGINES, projectOf, runOn } from '../../../test/support/projects.ts';

function drawing(text: string, graphics: object, resources: object[] = []) {
  const shaders = ['vertex', 'pixel'].map((stage) => ({ file: 'a.hlsl', entry: `${stage}Main`, stage }));
  return projectOf(
    { 'a.hlsl': text },
    {
      resources: [{ kind: 'texture', name: 'Target', format: 'r32uint', width: 4, height: 4 }, ...resources],
      pipelines: [{ name: 'main', shaders, graphics: { targets: ['Target'], ...graphics } }],
    },
  );
}

const CORNER = 'float4 corner(uint id) { return float4((id & 1) * 2.0 - 1, 1 - (id & 2) * 1.0, 0.5, 1); }';
const corners = (words: number[]) => [words[0], words[15]];

describe.each(ENGINES)('a draw on the %s engine', (engine) => {
  it('keeps the winding of a strip, and numbers its triangles', async () => {
    const text = `${CORNER} float4 vertexMain(uint id : SV_VertexID) : SV_Position { return corner(id); }
      uint pixelMain(uint primitive : SV_PrimitiveID) : SV_Target { return primitive + 1; }`;
    const reply = await runOn(engine, drawing(text, { topology: 'triangle-strip', count: 4, state: { cull: 'back' } }));
    expect(corners(reply.words('Target'))).toEqual([1, 2]);
  });

  it('fetches 16-bit indices and packed per-instance attributes', async () => {
    const text = `${CORNER}
      float4 vertexMain(uint id : SV_VertexID, uint2 given : TAG, out uint tag : TAG) : SV_Position {
        tag = given.y * 100 + id;
        return corner(id);
      }
      uint pixelMain(uint tag : TAG) : SV_Target { return tag; }`;
    const graphics = {
      attributes: [{ semantic: 'tag', format: 'rg8uint', offset: 2, perInstance: true }],
      vertexBuffers: [{ resource: 'Tags', stride: 4 }],
      indexBuffer: { resource: 'Indices', format: 'uint16' },
      instances: 2,
      state: { depthCompare: 'always' },
    };
    const resources = [
      { kind: 'buffer', name: 'Tags', contents: { type: 'u8', values: [1, 2, 3, 4, 5, 6, 7, 8] } },
      { kind: 'buffer', name: 'Indices', contents: { type: 'u16', values: [1, 2, 0, 3, 2, 1] } },
    ];
    expect(corners((await runOn(engine, drawing(text, graphics, resources))).words('Target'))).toEqual([801, 803]);
  });

  it('clips by distance, and lets a vertex shader write memory', async () => {
    const text = `${CORNER} RWStructuredBuffer<uint> Seen;
      float4 vertexMain(uint id : SV_VertexID, out float side : SV_ClipDistance) : SV_Position {
        Seen[id] = id + 5;
        side = corner(id).x;
        return corner(id);
      }
      uint pixelMain() : SV_Target { return 1; }`;
    const reply = await runOn(engine, drawing(text, { topology: 'triangle-strip', count: 4 }));
    expect(reply.words('Target').slice(0, 4)).toEqual([0, 0, 1, 1]);
    expect(reply.words('Seen').slice(0, 5)).toEqual([5, 6, 7, 8, 0]);
  });
});

it('names a varying that the vertex shader does not write', async () => {
  const text = `float4 vertexMain() : SV_Position { return 0; }
    uint pixelMain(float shade : SHADE) : SV_Target { return shade; }`;
  await expect(runOn('cpu', drawing(text, {}))).rejects.toThrow(
    /a.hlsl:2:.*reads SHADE0, which 'vertexMain' does not write/,
  );
});
