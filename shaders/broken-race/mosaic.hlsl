// BROKEN ON PURPOSE. Each tile on the right should take the average colour of its pixels, but the tiles are far too dark,
// and how dark depends on the device. Turn on the hazard checks and click the message. The answer is at the end.

#define TILE 8

cbuffer Frame : register(b0)
{
    float2 resolution;
    float time;
};

RWTexture2D<float4> Output : register(u0);

// In fixed point, with 255 standing for one.
groupshared uint total[3];

float3 sunset(float2 p)
{
    float3 color = lerp(float3(1.0, 0.45, 0.4), float3(0.25, 0.12, 0.5), saturate(1.6 * abs(p.y + 0.15)));
    float sun = 1 - smoothstep(0.295, 0.3, length(p - float2(0, 0.08)));
    float stripes = smoothstep(-0.1, 0.1, sin(70 * p.y + 2 * time) + 5 * p.y + 0.6);
    color = lerp(color, lerp(float3(1, 0.35, 0.5), float3(1, 0.92, 0.4), saturate(2.2 * p.y + 0.4)), sun * stripes);
    if (p.y < -0.15)
    {
        float ripple = 0.5 + 0.5 * sin(4 / (p.y + 0.1) + sin(9 * p.x) + time);
        color = float3(0.14, 0.16, 0.45) + float3(0.86, 0.45, 0.1) * ripple * exp(-9 * p.x * p.x);
    }
    return color;
}

[numthreads(TILE, TILE, 1)]
void main(uint2 pixel : SV_DispatchThreadID, uint2 tile : SV_GroupID, uint thread : SV_GroupIndex)
{
    if (thread < 3)
        total[thread] = 0;
    GroupMemoryBarrierWithGroupSync();

    // Light adds up in linear terms, roughly the square of what is shown.
    float3 color = sunset((pixel + 0.5 - resolution / 2) / resolution.y * float2(1, -1));
    uint3 light = color * color * 255;
    for (uint channel = 0; channel < 3; channel++)
        total[channel] += light[channel];
    GroupMemoryBarrierWithGroupSync();

    float3 average = sqrt(float3(total[0], total[1], total[2]) / (255 * TILE * TILE));
    if (all(pixel < resolution))
        Output[pixel] = float4(tile.x * TILE < resolution.x / 2 ? color : average, 1);
}

// The answer: `+=` is a read and then a write, so threads that read the same total overwrite each other's sums.
// InterlockedAdd(total[channel], light[channel]) does both at once.
