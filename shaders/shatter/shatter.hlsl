// A geometry shader sees a whole triangle at once, so it can lift each one off the torus as a rigid shard,
// give it a flat normal, and hand the pixel shader the coordinates that it needs to draw the edges.

cbuffer Frame : register(b0)
{
    float4x4 viewProjection;
    float3 cameraPosition;
    float time;
    float2 resolution;
};

cbuffer Look : register(b1)
{
    float3 glowColor;
    float force;
};

struct Corner
{
    float3 position : POSITION;
};

struct Shard
{
    float4 position : SV_Position;
    float3 barycentrics : BARYCENTRICS;
    nointerpolation float3 color : COLOR;
    nointerpolation float heat : HEAT;
};

float3 random3(uint seed)
{
    uint3 bits = (seed + 1) * uint3(0x9e3779b1, 0x85ebca6b, 0xc2b2ae35);
    bits = (bits ^ (bits >> 15)) * 0x2c1b3c6d;
    return (bits >> 8) / 8388608.0 - 1;
}

float3 rotate(float3 v, float3 axis, float angle)
{
    return lerp(axis * dot(axis, v), v, cos(angle)) + cross(axis, v) * sin(angle);
}

Corner tilt(Corner corner)
{
    corner.position = rotate(corner.position, normalize(float3(1, 0, -0.2)), 0.4);
    return corner;
}

[maxvertexcount(3)]
void burst(triangle Corner corners[3], uint primitive : SV_PrimitiveID, inout TriangleStream<Shard> shards)
{
    float3 centre = (corners[0].position + corners[1].position + corners[2].position) / 3;
    float3 normal = normalize(cross(corners[1].position - centre, corners[2].position - centre));
    float3 luck = random3(primitive);

    // A front sweeps round the ring, and the shards behind it fly.
    float3 front = float3(cos(0.5 * time - 0.9), 0, sin(0.5 * time - 0.9));
    float heat = smoothstep(-0.25, 0.95, dot(centre, front) + 0.12 * luck.x);
    float3 flight = force * heat * heat * (normal * (0.7 + 0.5 * luck.y) + 0.4 * luck + 0.6 * front);
    float3 axis = normalize(luck);
    float spin = 4 * heat * heat;

    normal = rotate(normal, axis, spin);
    float3 mirrored = reflect(normalize(centre - cameraPosition), normal);
    float key = saturate(dot(mirrored, normalize(float3(-0.4, 0.8, 0.3))));

    Shard shard;
    shard.heat = heat;
    shard.color = float3(0.01, 0.02, 0.05) + float3(0.03, 0.16, 0.3) * saturate(0.4 + 0.6 * normal.y) + 0.8 * pow(key, 9);
    for (uint i = 0; i < 3; i++)
    {
        float3 arm = rotate(corners[i].position - centre, axis, spin) * (1 - 0.35 * heat);
        shard.position = mul(viewProjection, float4(centre + flight + arm, 1));
        shard.barycentrics = uint3(0, 1, 2) == i;
        shards.Append(shard);
    }
}

float4 shade(Shard shard) : SV_Target
{
    float3 pixelsToEdges = shard.barycentrics / max(fwidth(shard.barycentrics), 1e-5);
    float edge = saturate(1.2 - min(pixelsToEdges.x, min(pixelsToEdges.y, pixelsToEdges.z)));
    float3 color = shard.color * (1 + 0.5 * edge) + glowColor * shard.heat * (2.5 * edge + 1.2 * shard.heat * shard.heat);
    return float4(sqrt(1 - exp(-1.5 * color)), 1);
}

float4 backdrop(float4 position : SV_Position) : SV_Target
{
    float2 p = position.xy / resolution - 0.5;
    return float4(float3(0.12, 0.1, 0.2) * exp(-2.5 * dot(p, p)), 1);
}
