// Turns the counts that scatter.ll gathers into a picture, which sharpens from frame to frame.

cbuffer Frame : register(b0)
{
    float2 resolution;
};

StructuredBuffer<uint> tickets : register(t0);
StructuredBuffer<uint2> plate : register(t1); // For each cell, its hits and the sum of their hues.

static const uint2 PLATE_SIZE = uint2(512, 288);
static const uint LAST_TICKET = 16384;

float4 main(float4 position : SV_Position) : SV_Target
{
    uint2 cell = position.xy / resolution * PLATE_SIZE;
    float2 gathered = plate[cell.y * PLATE_SIZE.x + cell.x];
    float hue = gathered.y / max(gathered.x, 1) / 255;

    // Densities differ by thousands of times, so brightness follows their logarithm.
    float brightness = 0.42 * log(1 + 900 * gathered.x / clamp(tickets[0], 1, LAST_TICKET));
    float3 tint = lerp(float3(1.0, 0.5, 0.14), float3(0.16, 0.55, 1.0), smoothstep(0.35, 0.9, hue));
    return float4(1 - exp(-float3(0.03, 0.03, 0.08) - brightness * (1.6 * tint + 0.15 * brightness)), 1);
}
