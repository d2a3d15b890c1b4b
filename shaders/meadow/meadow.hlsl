// Grass with no vertex buffer. The amplification shader drops the patches that the camera cannot see and launches one
// mesh group for each of the rest; the mesh shader grows that patch's blades, fewer of them far away.

#define PATCHES_ACROSS 16
#define PATCHES_PER_GROUP 32
#define MOST_BLADES 24

static const float PATCH_SIZE = 0.55;
static const float GROUND = -0.35;
static const float3 HAZE = float3(1.0, 0.8, 0.52);

cbuffer Frame : register(b0)
{
    float2 resolution;
    float time;
};

cbuffer Look : register(b1)
{
    float3 tipColor;
    float wind;
};

struct Payload
{
    uint patches[PATCHES_PER_GROUP];
};

struct Blade
{
    float4 position : SV_Position;
    float3 color : COLOR;
};

groupshared Payload visible;
groupshared uint visibleCount;

float4 random4(uint seed)
{
    uint4 bits = (seed + 1) * uint4(0x9e3779b1, 0x85ebca6b, 0xc2b2ae35, 0x27d4eb2f);
    bits = (bits ^ (bits >> 15)) * 0x2c1b3c6d;
    return (bits >> 8) / 16777216.0;
}

// The camera stands at the origin and looks along z. Farther rows are wider, to fill its view.
float2 patchPoint(uint patch, float2 within)
{
    float2 cell = float2(patch % PATCHES_ACROSS, patch / PATCHES_ACROSS) + within;
    float z = 0.55 + PATCH_SIZE * cell.y * (0.2 + 0.04 * cell.y);
    return float2((cell.x - PATCHES_ACROSS / 2) * (0.07 + 0.125 * z), z);
}

float4 project(float3 p)
{
    return float4(p.xy * 2 * float2(resolution.y / resolution.x, 1), p.z - 0.1, p.z);
}

[numthreads(PATCHES_PER_GROUP, 1, 1)]
void cull(uint patch : SV_DispatchThreadID, uint thread : SV_GroupIndex)
{
    if (thread == 0)
        visibleCount = 0;
    GroupMemoryBarrierWithGroupSync();

    float2 centre = patchPoint(patch, 0.5);
    float4 clip = project(float3(centre.x, GROUND, centre.y));
    if (abs(clip.x) < clip.w + 0.3)
    {
        uint slot;
        InterlockedAdd(visibleCount, 1, slot);
        visible.patches[slot] = patch;
    }
    GroupMemoryBarrierWithGroupSync();
    DispatchMesh(visibleCount, 1, 1, visible);
}

// One thread makes one blade: two pairs of vertices and a tip.
[outputtopology("triangle")]
[numthreads(MOST_BLADES, 1, 1)]
void grow(uint group : SV_GroupID, uint blade : SV_GroupIndex, in payload Payload chosen,
          out vertices Blade corners[MOST_BLADES * 5], out indices uint3 triangles[MOST_BLADES * 3])
{
    uint patch = chosen.patches[group];
    uint blades = MOST_BLADES - patch / PATCHES_ACROSS / 2;
    SetMeshOutputCounts(blades * 5, blades * 3);
    if (blade >= blades)
        return;

    float4 luck = random4(patch * MOST_BLADES + blade);
    float2 root = patchPoint(patch, luck.xy);
    float height = 0.13 + 0.17 * luck.z * luck.z;
    float gust = sin(1.7 * time - 2.2 * root.x + 1.3 * root.y);
    float lean = wind * (0.5 + 0.5 * gust) + 0.9 * (luck.w - 0.5);
    float3 tip = tipColor * lerp(float3(0.45, 0.75, 0.6), float3(1.15, 1, 0.9), luck.w) * (0.9 + 0.15 * gust);

    for (uint i = 0; i < 5; i++)
    {
        float up = i == 4 ? 1 : 0.6 * (i / 2);
        float side = i == 4 ? 0 : (i % 2 - 0.5) * (0.01 + 0.004 * root.y) * (1 - 0.4 * up);
        Blade corner;
        corner.position = project(float3(root.x + side + lean * height * up * up, GROUND + height * up, root.y));
        corner.color = lerp(lerp(float3(0.02, 0.1, 0.08), tip, up * up), HAZE, 1 - exp(-0.025 * root.y * root.y));
        corners[blade * 5 + i] = corner;
    }
    for (uint j = 0; j < 3; j++)
        triangles[blade * 3 + j] = blade * 5 + j + uint3(0, 1, 2);
}

float4 shade(Blade blade) : SV_Target
{
    return float4(blade.color, 1);
}

float4 sky(float4 position : SV_Position) : SV_Target
{
    float2 p = (position.xy - resolution / 2) / resolution.y * float2(1, -1);
    float toSun = length(p - float2(-0.35, 0.16));
    float3 color = lerp(HAZE, float3(0.3, 0.56, 0.72), smoothstep(0, 0.6, p.y));
    color += float3(1, 0.8, 0.5) * (0.5 * exp(-7 * toSun) + 1 - smoothstep(0.045, 0.052, toSun));

    float hills = 0.045 + 0.03 * sin(3.1 * p.x + 0.4) + 0.012 * sin(8.3 * p.x);
    color = lerp(color, HAZE * lerp(1, float3(0.72, 0.8, 1), saturate(12 * p.y + 0.4)), saturate((hills - p.y) * resolution.y));
    return float4(lerp(color, float3(0.02, 0.1, 0.08), smoothstep(0.03, 0.2, -p.y)), 1);
}
