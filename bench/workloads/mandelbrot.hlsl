cbuffer Frame { float4x4 viewProjection; float2 resolution; };
RWStructuredBuffer<float> result;

[numthreads(8, 8, 1)]
void main(uint2 id : SV_DispatchThreadID) {
  float2 c = (2 * float2(id) - resolution) / resolution.y - float2(0.6, 0);
  float2 z = 0;
  uint turns = 0;
  while (turns < 256 && dot(z, z) < 4) {
    z = float2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + c;
    turns++;
  }
  result[id.y * uint(resolution.x) + id.x] = turns;
}
