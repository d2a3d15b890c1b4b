cbuffer Frame : register(b0) {
    float4x4 viewProjection;
    float4x4 inverseViewProjection;
    float3 cameraPosition;
    float time;
    float2 resolution;
};

struct Light {
    float3 position;
    float reach;
    float3 color;
    float padding;
};

static const uint LIGHTS = 12;
static const uint BLOCKS_ACROSS = 21;
static const float SPACING = 0.2;

// The script moves these in every frame.
StructuredBuffer<Light> Lights : register(t0);
Texture2D<float4> Albedo : register(t1);
Texture2D<float4> Normals : register(t2);
Texture2D<float4> Positions : register(t3);
Texture2D<float4> Radiance : register(t4);

// First pass: a field of blocks, into the G-buffer.

struct MeshVertex {
    float3 position;
    float3 normal;
    float2 uv;
};

StructuredBuffer<MeshVertex> CubeVertices : register(t5);
StructuredBuffer<uint> CubeIndices : register(t6);

struct Surface {
    float4 clip : SV_Position;
    float3 world : WORLD;
    float3 normal : NORMAL;
    float shade : SHADE;
};

float random(uint seed) {
    seed = (seed ^ (seed >> 5)) * 0x9E3779B1;
    seed = (seed ^ (seed >> 15)) * 0x85EBCA6B;
    return (seed >> 8) / 16777216.0;
}

Surface placeBlock(uint id : SV_VertexID) {
    uint block = id / 36;
    MeshVertex vertex = CubeVertices[CubeIndices[id % 36]];
    float2 cell = (float2(block % BLOCKS_ACROSS, block / BLOCKS_ACROSS) - BLOCKS_ACROSS / 2) * SPACING;
    float swell = 0.05 * sin(4 * length(cell) - 0.8 * time);
    float top = -0.42 + swell + 0.24 * pow(random(block + 1), 3);

    Surface surface;
    float3 size = float3(0.92 * SPACING, 0.5, 0.92 * SPACING);
    surface.world = vertex.position * size + float3(cell.x, top - 0.25, cell.y);
    surface.clip = mul(viewProjection, float4(surface.world, 1));
    surface.normal = vertex.normal;
    surface.shade = random(block + 1000);
    return surface;
}

struct GBuffer {
    float4 albedo : SV_Target0;
    float4 normal : SV_Target1;
    float4 position : SV_Target2;
};

GBuffer writeGBuffer(Surface surface) {
    GBuffer output;
    output.albedo = float4(lerp(float3(0.45, 0.5, 0.6), float3(0.9, 0.86, 0.8), surface.shade), 1);
    output.normal = float4(0.5 + 0.5 * normalize(surface.normal), 1);
    output.position = float4(surface.world, 1);
    return output;
}

// Second pass: every light, once for each pixel, however many blocks were drawn there.

float4 illuminate(float4 position : SV_Position) : SV_Target {
    uint2 pixel = uint2(position.xy);
    float4 albedo = Albedo[pixel];
    if (albedo.a == 0) return 0;
    float3 normal = normalize(2 * Normals[pixel].xyz - 1);
    float3 world = Positions[pixel].xyz;
    float3 toEye = normalize(cameraPosition - world);

    float3 total = albedo.rgb * float3(0.004, 0.006, 0.018) * (1.2 + normal.y);
    for (uint index = 0; index < LIGHTS; index++) {
        Light light = Lights[index];
        float3 toLight = light.position - world;
        float span = length(toLight);
        if (span > light.reach) continue;
        toLight /= span;
        float falloff = 0.16 * (1 - span / light.reach) / (span * span + 0.01);
        float highlight = pow(saturate(dot(normal, normalize(toLight + toEye))), 40);
        total += light.color * falloff * saturate(dot(normal, toLight)) * (albedo.rgb + highlight);
    }
    return float4(total * smoothstep(2.1, 1.5, length(world.xz)), 1);
}

// Third pass: the light that the air scatters towards the eye, and the step to the screen's range.

float4 glow(float4 position : SV_Position) : SV_Target {
    float2 screen = (2 * position.xy / resolution - 1) * float2(1, -1);
    float4 far = mul(inverseViewProjection, float4(screen, 0.9, 1));
    float3 ray = normalize(far.xyz / far.w - cameraPosition);

    float3 total = Radiance[uint2(position.xy)].rgb + float3(0.002, 0.003, 0.009);
    for (uint index = 0; index < LIGHTS; index++) {
        float3 miss = cross(Lights[index].position - cameraPosition, ray);
        float nearness = 0.0005 / (dot(miss, miss) + 0.0001);
        total += Lights[index].color * nearness * saturate(nearness * 30) + 0.2 * nearness * nearness;
    }
    return float4(pow(1 - exp(-1.4 * total), 1 / 2.2), 1);
}
