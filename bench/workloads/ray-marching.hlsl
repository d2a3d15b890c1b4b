cbuffer Frame { float4x4 viewProjection; float2 resolution; };

float4 vertexMain(uint id : SV_VertexID) : SV_Position {
  return float4(float2(id & 1, id >> 1) * 4 - 1, 0, 1);
}

float roundBox(float3 p, float3 size, float radius) {
  float3 q = abs(p) - size;
  return length(max(q, 0)) + min(max(q.x, max(q.y, q.z)), 0) - radius;
}

float blend(float a, float b, float k) {
  float h = saturate(0.5 + 0.5 * (b - a) / k);
  return lerp(b, a, h) - k * h * (1 - h);
}

float scene(float3 p) {
  float ball = length(p - float3(-0.6, 0, 3)) - 0.8;
  float box = roundBox(p - float3(0.7, -0.3, 3), float3(0.5, 0.5, 0.5), 0.1);
  return min(blend(ball, box, 0.4), p.y + 1);
}

float4 pixelMain(float4 position : SV_Position) : SV_Target {
  float2 uv = (2 * position.xy - resolution) / resolution.y;
  float3 direction = normalize(float3(uv.x, -uv.y, 1.6));
  float t = 0;
  for (int i = 0; i < 64; i++) {
    float d = scene(direction * t);
    if (d < 0.002 || t > 20) break;
    t += d;
  }
  if (t > 20) return float4(0.5, 0.7, 1 - 0.3 * direction.y, 1);
  float3 p = direction * t;
  float2 e = float2(0.01, 0);
  float3 normal = normalize(float3(scene(p + e.xyy), scene(p + e.yxy), scene(p + e.yyx)) - scene(p));
  float light = saturate(dot(normal, float3(0.48, 0.8, -0.36)));
  return float4(sqrt(float3(0.9, 0.6, 0.4) * light + 0.05) * exp(-0.05 * t), 1);
}
