cbuffer Frame { float4x4 viewProjection; float2 resolution; };
struct Sphere { float3 center; float radius; float3 color; float glow; };
StructuredBuffer<Sphere> spheres;
RWStructuredBuffer<float4> result;

float random(inout uint state) {
  state = state * 747796405 + 2891336453u;
  uint word = ((state >> ((state >> 28) + 4)) ^ state) * 277803737;
  return float(word >> 8) / 16777216;
}

float3 onSphere(inout uint state) {
  float z = 2 * random(state) - 1;
  float angle = 6.2831853 * random(state);
  return float3(sqrt(1 - z * z) * float2(cos(angle), sin(angle)), z);
}

bool nearest(float3 origin, float3 direction, out float distance, out uint found) {
  distance = 1e9;
  found = 0;
  for (uint i = 0; i < 6; i++) {
    float3 offset = origin - spheres[i].center;
    float b = dot(offset, direction);
    float h = b * b - dot(offset, offset) + spheres[i].radius * spheres[i].radius;
    if (h < 0) continue;
    float t = -b - sqrt(h);
    if (t > 0.01 && t < distance) {
      distance = t;
      found = i;
    }
  }
  return distance < 1e9;
}

[numthreads(8, 8, 1)]
void main(uint2 id : SV_DispatchThreadID) {
  uint pixel = id.y * uint(resolution.x) + id.x;
  uint state = pixel * 9781 + 1;
  float2 uv = (2 * float2(id) - resolution) / resolution.y;
  float3 total = 0;
  for (int path = 0; path < 2; path++) {
    float3 origin = 0;
    float3 direction = normalize(float3(uv.x, -uv.y, 1.6));
    float3 carried = 1;
    for (int bounce = 0; bounce < 4; bounce++) {
      float distance;
      uint found;
      if (!nearest(origin, direction, distance, found)) {
        total += carried * lerp(float3(1, 1, 1), float3(0.4, 0.6, 1), saturate(direction.y));
        break;
      }
      Sphere sphere = spheres[found];
      origin += direction * distance;
      total += carried * sphere.glow;
      carried *= sphere.color;
      direction = normalize((origin - sphere.center) / sphere.radius + 0.99 * onSphere(state));
    }
  }
  result[pixel] = float4(total / 2, 1);
}
