// BROKEN ON PURPOSE. The rings on these tiles should be crisp right to the rim, but the rims are frayed with white.
// Turn on the hazard checks and click the message. The answer is at the end of the file.

cbuffer Frame : register(b0)
{
    float2 resolution;
    float time;
};

static const float TILES_DOWN = 3;
static const float TILE_RADIUS = 0.46;
static const float RINGS_PER_UNIT = 7;

struct Spot
{
    bool onTile;
    float ring;
    float3 color;
};

Spot locate(float2 p)
{
    float2 tile = floor(p);
    float2 local = p - tile - 0.5;
    if (length(local) > TILE_RADIUS)
        return (Spot)0;

    float2 eye = 0.16 * sin(time + 1.9 * tile.yx + tile + float2(0, 1.6));
    float ring = RINGS_PER_UNIT * length(local - eye);
    float3 hue = 0.45 + 0.35 * cos(0.8 * tile.x + 1.1 * tile.y + float3(0, 2, 4));
    Spot spot = { true, ring, hue * (1.2 - 0.2 * floor(ring + 0.5)) };
    return spot;
}

// A line halfway between whole numbers, kept a pixel or two wide by asking how fast the number changes.
float contour(float value)
{
    float perPixel = fwidth(value);
    return 1 - saturate(abs(frac(value) - 0.5) / max(perPixel, 1e-4) - 0.1);
}

[shader("pixel")]
float4 main(float4 position : SV_Position) : SV_Target
{
    Spot spot = locate((position.xy - resolution / 2) / resolution.y * TILES_DOWN + 0.5);
    float3 color = float3(0.07, 0.08, 0.15);
    if (spot.onTile)
        color = lerp(spot.color, 1, contour(spot.ring));
    return float4(color, 1);
}

// The answer: fwidth compares a pixel with its neighbours in a block of two by two. At a rim some of those are off the
// tile, so they have no ring and never reach the fwidth. Here the rate is known without asking them:
// RINGS_PER_UNIT * TILES_DOWN / resolution.y.
