// Click any pixel of the picture to step through the code that drew it.

cbuffer Scene : register(b0)
{
    float3 glowColor;
    float sunHeight;
    float mistiness;
    float time;
    float2 resolution;
};

static const int RIDGES = 5;
static const float SUN_X = 0.28;

float noise(float x)
{
    float cell = floor(x);
    float2 ends = frac(float2(cell, cell + 1) * 0.618034);
    ends = frac(ends * (ends + 3.3) * 7.7);
    return lerp(ends.x, ends.y, smoothstep(0, 1, x - cell));
}

float ridgeHeight(float x)
{
    return 0.62 * noise(x) + 0.27 * noise(2.7 * x) + 0.08 * noise(7.9 * x) + 0.03 * noise(21 * x);
}

float3 sky(float2 p)
{
    float3 color = lerp(float3(1.0, 0.55, 0.36), float3(0.62, 0.27, 0.52), smoothstep(-0.05, 0.3, p.y));
    color = lerp(color, float3(0.11, 0.12, 0.33), smoothstep(0.12, 0.58, p.y));

    float toSun = length(p - float2(SUN_X, sunHeight));
    color += glowColor * 0.55 * exp(-6 * toSun);
    return lerp(color, float3(1.0, 0.96, 0.82), smoothstep(0.078, 0.074, toSun));
}

[shader("pixel")]
float4 main(float4 position : SV_Position) : SV_Target
{
    float2 p = (position.xy - resolution / 2) / resolution.y * float2(1, -1);
    float3 color = sky(p);
    float3 haze = lerp(float3(0.66, 0.36, 0.56), float3(1.0, 0.6, 0.42), exp(-2.2 * abs(p.x - SUN_X)));

    // From the farthest ridge to the nearest, which is the darkest and drifts fastest.
    for (int i = 0; i < RIDGES; i++)
    {
        float near = (i + 1.0) / RIDGES;
        float x = p.x * (4.6 - 2.8 * near) + time * (0.03 + 0.22 * near * near) + 13.7 * i;
        float crest = 0.04 - 0.5 * near + (0.15 + 0.13 * near) * ridgeHeight(x + 20);
        float below = crest - p.y;
        float mist = mistiness * smoothstep(0, 0.22, below);
        float3 rock = lerp(haze, float3(0.05, 0.05, 0.16), saturate(sqrt(near) * 1.25 - 0.25 - mist * (1.2 - near)));
        color = lerp(color, rock, saturate(below * resolution.y));
    }
    return float4(saturate(color), 1);
}
