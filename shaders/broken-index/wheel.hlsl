// BROKEN ON PURPOSE. The petals should go round from violet back to red, but they fade to black.
// Turn on the hazard checks and click the message, or click a dark petal. The answer is at the end of the file.

cbuffer Frame : register(b0)
{
    float2 resolution;
    float time;
};

StructuredBuffer<float3> Palette : register(t0);

static const uint COLORS = 6;
static const float PETALS = 24;
static const float TAU = 6.2831853;

// `turn` goes from zero to one round the wheel.
float3 hueAt(float turn)
{
    uint before = turn * COLORS;
    uint after = before + 1;
    return lerp(Palette[before], Palette[after], frac(turn * COLORS));
}

[shader("pixel")]
float4 main(float4 position : SV_Position) : SV_Target
{
    float2 p = (position.xy - resolution / 2) / resolution.y;
    float radius = length(p);
    float turn = atan2(p.y, p.x + 1e-6) / TAU + 0.01 * time;
    float3 color = float3(0.97, 0.94, 0.9) - 0.15 * radius;

    // From the outer ring inwards, each paler than the last and casting a shadow on it.
    for (int ring = 0; ring < 4; ring++)
    {
        float along = frac(turn + 0.5 * ring / PETALS) * PETALS;
        float side = 2 * frac(along) - 1;
        float beyond = radius - (0.46 - 0.095 * ring) * (0.87 + 0.13 * sqrt(1 - side * side));
        float3 petal = lerp(hueAt(min(floor(along) + 0.5, PETALS - 0.5) / PETALS), 1, 0.16 * ring);
        color *= 1 - 0.3 * exp(-60 * max(beyond, 0));
        color = lerp(color, petal, saturate(-beyond * resolution.y));
    }
    return float4(lerp(color, float3(0.97, 0.94, 0.9), saturate((0.07 - radius) * resolution.y)), 1);
}

// The answer: after the last colour, `after` is 6, one past the end of the palette, where Direct3D reads zero.
// It should be (before + 1) % COLORS.
