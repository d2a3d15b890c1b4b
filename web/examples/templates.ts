/** What a new project starts from. */
export const TEMPLATES = [
  {
    title: 'HLSL pixel shader',
    name: 'main.hlsl',
    text: `cbuffer Frame : register(b0)
{
    float2 resolution;
    float time;
};

[shader("pixel")]
float4 main(float4 position : SV_Position) : SV_Target
{
    float2 uv = position.xy / resolution;
    return float4(uv, 0.5 + 0.5 * sin(time), 1);
}
`,
  },
  {
    title: 'HLSL compute shader',
    name: 'main.hlsl',
    text: `RWStructuredBuffer<uint> squares : register(u0);

[numthreads(64, 1, 1)]
void main(uint3 id : SV_DispatchThreadID)
{
    squares[id.x] = id.x * id.x;
}
`,
  },
  {
    title: 'WGSL fragment shader',
    name: 'main.wgsl',
    text: `struct Frame {
    resolution: vec2f,
    time: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let uv = position.xy / frame.resolution;
    return vec4f(uv, 0.5 + 0.5 * sin(frame.time), 1.0);
}
`,
  },
  {
    title: 'WGSL compute shader',
    name: 'main.wgsl',
    text: `@group(0) @binding(0) var<storage, read_write> squares: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    squares[id.x] = id.x * id.x;
}
`,
  },
] as const;
