cbuffer Frame { float4x4 viewProjection; float2 resolution; };
Texture2D albedo;
SamplerState bilinear;

struct Surface {
  float4 position : SV_Position;
  float3 world : WORLD;
  float3 normal : NORMAL;
  float2 uv : TEXCOORD;
};

Surface vertexMain(float3 position : POSITION, float3 normal : NORMAL, float2 uv : TEXCOORD) {
  Surface surface;
  surface.world = position * 1.6;
  surface.position = mul(viewProjection, float4(surface.world, 1));
  surface.normal = normal;
  surface.uv = uv * float2(3, 1);
  return surface;
}

float4 pixelMain(Surface surface) : SV_Target {
  float3 base = albedo.Sample(bilinear, surface.uv).rgb;
  float detail = albedo.Sample(bilinear, surface.uv * 7).r;
  float3 normal = normalize(surface.normal);
  float3 toEye = normalize(float3(1.5, 1.3, 2.2) - surface.world);
  float3 color = base * 0.1;
  for (int i = 0; i < 4; i++) {
    float3 toLight = normalize(float3(2 * i - 3, 3, 2 - i) - surface.world);
    float shine = pow(saturate(dot(normal, normalize(toLight + toEye))), 32);
    color += 0.25 * base * saturate(dot(normal, toLight)) + 0.3 * detail * shine;
  }
  return float4(color, 1);
}
