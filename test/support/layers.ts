import { projectOf } from './projects.ts';

/** Four triangles over every pixel: one passes, the next passes in front of it, the third discards, the last is behind. */
export const LAYERS = projectOf(
  {
    'a.hlsl': `struct Corner { float4 position : SV_Position; nointerpolation uint layer : LAYER; };
static const float DEPTHS[4] = { 0.5, 0.25, 0.125, 0.75 };
[shader("vertex")] Corner place(uint id : SV_VertexID) {
  uint corner = id % 3;
  Corner result = { float4(corner == 2 ? 3 : -1, corner == 1 ? 3 : -1, DEPTHS[id / 3], 1), id / 3 };
  return result;
}
[shader("pixel")] float4 paint(Corner input) : SV_Target {
  if (input.layer == 2)
    discard;
  float shade = (input.layer + 1) * 0.25;
  return float4(shade, 0, 0, 1);
}`,
  },
  {
    size: [8, 8],
    resources: [{ kind: 'texture', name: 'color', format: 'rgba8unorm' }],
    pipelines: [
      {
        name: 'layers',
        shaders: [
          { file: 'a.hlsl', entry: 'place', stage: 'vertex' },
          { file: 'a.hlsl', entry: 'paint', stage: 'pixel' },
        ],
        graphics: { count: 12, targets: ['color'], state: { depthCompare: 'less', depthWrite: true } },
      },
    ],
  },
);
