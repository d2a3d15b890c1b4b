// Tiled light culling. Each thread of a group tests one lamp against the group's tile of the screen; wave operations
// pack the survivors into a list in shared memory; then every pixel is lit by that short list alone.
// The picture is the same for any wave size. Raise `showTiles` to see how long each tile's list is.

#define TILE 8
#define LAMPS (TILE * TILE)

cbuffer Frame : register(b0)
{
    float2 resolution;
    float time;
};

cbuffer Look : register(b1)
{
    float reach;
    float showTiles;
};

RWTexture2D<float4> Output : register(u0);

struct Lamp
{
    float2 position;
    float3 color;
};

groupshared Lamp nearby[LAMPS];
groupshared uint nearbyCount;

float2 toFloor(float2 pixel)
{
    return (pixel - resolution / 2) / resolution.y;
}

// The lamps sit like the seeds of a sunflower, and the inner ones turn fastest.
Lamp lampNumber(uint index)
{
    float radius = sqrt((index + 0.5) / LAMPS);
    float angle = 2.39996 * index + time * (0.35 - 0.28 * radius);
    Lamp lamp;
    lamp.position = radius * float2(0.98 * cos(angle), 0.6 * sin(angle));
    lamp.color = 0.52 + 0.48 * cos(2.6 * lamp.position.x + 1.7 * radius + 0.3 * (index % 4) + float3(0, 2.1, 4.0));
    return lamp;
}

// Bevelled hexagons. Gives the normal, and in w how far the point is from the grout.
float4 paving(float2 p)
{
    const float2 PERIOD = float2(1, sqrt(3.0));
    float2 a = (frac(p / PERIOD) - 0.5) * PERIOD;
    float2 b = (frac(p / PERIOD + 0.5) - 0.5) * PERIOD;
    float2 local = dot(a, a) < dot(b, b) ? a : b;
    float2 outward = sign(local) * (abs(local.x) > dot(abs(local), PERIOD / 2) ? float2(1, 0) : PERIOD / 2);
    float inset = 0.5 - dot(local, outward);
    return float4(normalize(float3(outward * (1 - smoothstep(0.05, 0.13, inset)) + 0.4 * local, 1)), inset);
}

[numthreads(TILE, TILE, 1)]
void main(uint2 pixel : SV_DispatchThreadID, uint2 tile : SV_GroupID, uint thread : SV_GroupIndex)
{
    if (thread == 0)
        nearbyCount = 0;
    GroupMemoryBarrierWithGroupSync();

    Lamp mine = lampNumber(thread);
    float2 gap = max(abs(mine.position - toFloor((tile + 0.5) * TILE)) - 0.5 * TILE / resolution.y, 0);
    bool touches = length(gap) < reach;

    // One atomic operation reserves room for the whole wave.
    uint wanted = WaveActiveCountBits(touches);
    uint start = 0;
    if (WaveIsFirstLane())
        InterlockedAdd(nearbyCount, wanted, start);
    uint slot = WaveReadLaneFirst(start) + WavePrefixCountBits(touches);
    if (touches)
        nearby[slot] = mine;
    GroupMemoryBarrierWithGroupSync();

    float2 p = toFloor(pixel + 0.5);
    float4 ground = paving(p * 11);
    float3 color = float3(0.002, 0.003, 0.008);
    for (uint i = 0; i < nearbyCount; i++)
    {
        float3 toLamp = float3(nearby[i].position - p, 0.035);
        float apart = length(toLamp.xy);
        float falloff = saturate(1 - apart / reach);
        float lit = saturate(dot(ground.xyz, normalize(toLamp))) * smoothstep(0.01, 0.04, ground.w);
        color += nearby[i].color * nearby[i].color * falloff * falloff * (1.3 * lit + 0.02);
        color += (nearby[i].color + 0.3) * 9 * exp(-260 * apart);
    }
    color = sqrt(1 - exp(-color));
    color = lerp(color, float3(nearbyCount / 8.0, 0.2, 0.4), saturate(showTiles));

    if (all(pixel < resolution))
        Output[pixel] = float4(color, 1);
}
