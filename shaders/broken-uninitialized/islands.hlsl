// BROKEN ON PURPOSE. These islands should have sandy beaches, but their shores are black.
// Turn on the hazard checks and click the message, or click a shore. The answer is at the end of the file.

cbuffer Frame : register(b0)
{
    float2 resolution;
    float time;
};

static const float SEA_LEVEL = 0.52;
static const float GRASS_LINE = 0.555;
static const float3 SAND = float3(0.96, 0.87, 0.62);

float random(int2 cell)
{
    uint bits = asuint(cell.x) * 0x9e3779b1 + asuint(cell.y) * 0x85ebca6b;
    return ((bits ^ (bits >> 15)) * 0x2c1b3c6d >> 8) / 16777216.0;
}

float noise(float2 p)
{
    int2 cell = floor(p);
    float2 blend = smoothstep(0, 1, p - cell);
    float top = lerp(random(cell), random(cell + int2(1, 0)), blend.x);
    return lerp(top, lerp(random(cell + int2(0, 1)), random(cell + 1), blend.x), blend.y);
}

float heightAt(float2 p)
{
    float height = 0;
    for (float weight = 0.5; weight > 0.02; weight /= 2)
    {
        height += weight * noise(p);
        p = mul(float2x2(1.6, 1.2, -1.2, 1.6), p);
    }
    return height;
}

float3 groundColor(float height)
{
    float3 color;
    if (height < SEA_LEVEL)
        color = lerp(float3(0.04, 0.25, 0.5), float3(0.35, 0.85, 0.82), exp(11 * (height - SEA_LEVEL)));
    else if (height > GRASS_LINE)
        color = lerp(float3(0.5, 0.75, 0.35), float3(0.12, 0.42, 0.28), smoothstep(GRASS_LINE, 0.72, height));
    return color;
}

[shader("pixel")]
float4 main(float4 position : SV_Position) : SV_Target
{
    float2 p = position.xy / resolution.y * 3.2 + float2(7 + 0.1 * time, 3);
    float height = heightAt(p);
    float sunward = height > SEA_LEVEL ? (height - heightAt(p - 0.01)) * 30 : 0;
    return float4(groundColor(height) * (1 + sunward), 1);
}

// The answer: between SEA_LEVEL and GRASS_LINE, neither branch of `groundColor` sets `color`. It should start as SAND.
