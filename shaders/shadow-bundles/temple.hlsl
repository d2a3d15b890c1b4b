cbuffer Frame : register(b0) {
    float4x4 viewProjection;
    float3 cameraPosition;
    float time;
    float2 resolution;
};

// Root constants, which each bundle sets before a draw.
cbuffer Part : register(b1) {
    float3 size;
    float height;
    float3 color;
    float gloss;
    float ring;
    float copies;
};

Texture2D<float> ShadowMap : register(t0);
Texture2D<float4> Radiance : register(t1);
SamplerComparisonState ShadowTest : register(s0);

static const float3 SUNLIGHT = float3(3.4, 2.3, 1.4);
static const float3 SKYLIGHT = float3(0.17, 0.22, 0.42);
static const float3 HAZE = float3(0.95, 0.5, 0.34);
static const float SHADOW_REACH = 2.0;
static const float SHADOW_TEXEL = 1.0 / 512;

float3 toSun() {
    float angle = 0.25 * time + 2.1;
    return normalize(float3(sin(angle), 0.5, cos(angle)));
}

// The sun's orthographic view: x and y from -1 to 1, depth from 0 to 1.
float3 seenFromSun(float3 world) {
    float3 back = toSun();
    float3 right = normalize(cross(float3(0, 1, 0), back));
    float2 across = float2(dot(world, right), dot(world, cross(back, right)));
    return float3(across / SHADOW_REACH, 0.5 - dot(world, back) / 12);
}

// Turns a copy to its place in the ring.
float3 turned(float3 v, uint copy) {
    float angle = 6.2831853 * copy / copies + (copies > 5 ? 0.3141593 : 0);
    return float3(v.x * cos(angle) - v.z * sin(angle), v.y, v.x * sin(angle) + v.z * cos(angle));
}

float3 placed(float3 position, uint copy) {
    return turned(position * size + float3(ring * (copies == 5 ? 0.951 : 1), height, 0), copy);
}

float4 fromSun(float3 position : POSITION, uint copy : SV_InstanceID) : SV_Position {
    return float4(seenFromSun(placed(position, copy)), 1);
}

struct Surface {
    float4 clip : SV_Position;
    float3 world : WORLD;
    float3 normal : NORMAL;
};

Surface fromCamera(float3 position : POSITION, float3 normal : NORMAL, uint copy : SV_InstanceID) {
    Surface surface;
    surface.world = placed(position, copy);
    surface.normal = turned(normal, copy);
    surface.clip = mul(viewProjection, float4(surface.world + float3(0, 0.2, 0), 1));
    return surface;
}

float sunlit(float3 world, float3 normal) {
    // Looking up a point just off the surface keeps it from shadowing itself.
    float3 seen = seenFromSun(world + 0.014 * normal);
    if (any(abs(seen.xy) > 0.99)) return 1;
    float2 uv = seen.xy * float2(0.5, -0.5) + 0.5;
    float lit = 0;
    for (int tap = 0; tap < 4; tap++) {
        float2 offset = (float2(tap & 1, tap >> 1) - 0.5) * SHADOW_TEXEL;
        lit += ShadowMap.SampleCmpLevelZero(ShadowTest, uv + offset, seen.z - 0.0008);
    }
    return lit / 4;
}

float4 shade(Surface surface) : SV_Target {
    float3 normal = normalize(surface.normal);
    float3 toEye = normalize(cameraPosition - surface.world);
    float shadow = sunlit(surface.world, normal);
    float diffuse = saturate(dot(normal, toSun()));
    float highlight = gloss * pow(saturate(dot(normal, normalize(toEye + toSun()))), 60);
    float rim = gloss * pow(1 - saturate(dot(normal, toEye)), 3);

    float3 ambient = lerp(0.25 * HAZE, SKYLIGHT, 0.5 + 0.5 * normal.y);
    float3 light = color * (ambient + SUNLIGHT * diffuse * shadow) + SUNLIGHT * highlight * shadow + HAZE * rim;
    float clarity = exp(-0.02 * dot(surface.world.xz, surface.world.xz));
    return float4(light, 1) * clarity;
}

float4 grade(float4 position : SV_Position) : SV_Target {
    float2 uv = position.xy / resolution;
    float4 scene = Radiance[uint2(position.xy)];
    float3 light = scene.rgb + (1 - scene.a) * HAZE;
    light *= 1 - 1.1 * dot(uv - 0.5, uv - 0.5);
    float3 filmic = saturate(light * (1.5 * light + 0.03) / (light * (1.46 * light + 0.59) + 0.23));
    return float4(pow(filmic, 1 / 2.2), 1);
}
