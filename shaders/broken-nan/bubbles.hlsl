// BROKEN ON PURPOSE. These air bubbles should have bright, mirror-like rims, but the rims are black.
// Turn on the hazard checks and click the message, or click a black pixel. The answer is at the end of the file.

cbuffer Frame : register(b0)
{
    float2 resolution;
    float time;
};

static const int BUBBLES = 11;
static const float WATER_TO_AIR = 1.2;

float3 water(float2 p)
{
    float slant = p.x / (1.6 - p.y);
    float shafts = 0.5 + 0.3 * sin(23 * slant + 0.5 * time) + 0.2 * sin(51 * slant - 0.7 * time);
    float shallow = smoothstep(-0.7, 0.6, p.y);
    return lerp(float3(0.02, 0.2, 0.42), float3(0.15, 0.72, 0.82), shallow) + 0.25 * shafts * shallow * shallow;
}

float3 bend(float3 ray, float3 normal, float ratio)
{
    float cosineIn = -dot(ray, normal);
    float sineOutSquared = ratio * ratio * (1 - cosineIn * cosineIn);
    float cosineOut = sqrt(1 - sineOutSquared);
    return ratio * ray + (ratio * cosineIn - cosineOut) * normal;
}

[shader("pixel")]
float4 main(float4 position : SV_Position) : SV_Target
{
    float2 p = (position.xy - resolution / 2) / resolution.y * float2(1, -1);
    float3 color = water(p);

    for (int i = 0; i < BUBBLES; i++)
    {
        float radius = 0.04 + 0.15 * frac(0.618 * i) * frac(0.618 * i);
        float2 centre = float2(0.16 * i - 0.8, 1.4 * frac(0.2 + 0.41 * i + 0.4 * radius * time) - 0.7);
        float2 offset = (p - centre) / radius;
        if (dot(offset, offset) < 1)
        {
            float3 normal = float3(offset, sqrt(1 - dot(offset, offset)));
            float3 ray = bend(float3(0, 0, -1), normal, WATER_TO_AIR);
            float glint = exp(-40 * dot(offset - float2(-0.3, 0.42), offset - float2(-0.3, 0.42)));
            color = water(p + ray.xy) + 0.5 * length(ray.xy) + glint;
        }
    }
    return float4(color, 1);
}

// The answer: light that meets a bubble at a shallow angle cannot enter it. `sineOutSquared` is then above one, and
// `bend` takes the square root of a negative number. It should return reflect(ray, normal) in that case.
