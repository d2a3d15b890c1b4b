// A ray-marched sculpture. Drag to orbit, and try the `melt` slider in the Resources pane.
#include "march.hlsli"

cbuffer Frame : register(b0)
{
    float4x4 inverseViewProjection;
    float3 cameraPosition;
    float time;
    float2 resolution;
};

cbuffer Look : register(b1)
{
    float3 lowColor;
    float melt;
    float3 highColor;
};

static const float FLOOR = -0.55;
static const float3 TO_SUN = normalize(float3(-0.55, 0.75, 0.45));
static const float3 PAPER = float3(0.86, 0.74, 0.68);

struct Sculpture
{
    float3 drops[3];

    float distanceTo(float3 p)
    {
        float gap = length(float2(length(p.xz) - 0.68, p.y - FLOOR - 0.19)) - 0.19;
        [unroll]
        for (int i = 0; i < 3; i++)
            gap = smoothMin(gap, length(p - drops[i]) - (0.33 - 0.07 * i), max(melt, 0.001));
        return gap;
    }
};

[shader("pixel")]
float4 main(float4 position : SV_Position) : SV_Target
{
    float4 far = mul(inverseViewProjection, float4((position.xy / resolution * 2 - 1) * float2(1, -1), 0.5, 1));
    Ray ray = { cameraPosition, normalize(far.xyz / far.w - cameraPosition) };

    Sculpture sculpture;
    for (int i = 0; i < 3; i++)
    {
        float angle = 0.5 * time + 2.1 * i + 2.9;
        sculpture.drops[i] = float3(0.62 * cos(angle), 0.22 + 0.4 * sin(0.8 * time + 1.1 * i - 0.6), 0.62 * sin(angle));
    }

    // The floor is a plane, so it needs no marching, and nothing lies far from the origin.
    float toFloor = (FLOOR - ray.origin.y) / min(ray.direction.y, -0.01);
    float t = max(length(ray.origin) - 1.3, 0);
    bool hit = march(sculpture, ray, min(abs(toFloor), t + 2.6), t);

    float3 p = ray.at(hit ? t : toFloor);
    float3 normal = hit ? normalOf(sculpture, p) : float3(0, 1, 0);
    float3 albedo = hit ? lerp(lowColor, highColor, smoothstep(-0.45, 0.5, p.y)) : PAPER;

    Ray toSun = { p + 0.01 * normal, TO_SUN };
    float sun = saturate(dot(normal, TO_SUN)) * softShadow(sculpture, toSun);
    float open = saturate(0.4 + sculpture.distanceTo(p + 0.2 * normal) * (hit ? 3 : 1.6));
    float3 color = albedo * (float3(0.85, 0.75, 0.6) * sun + float3(0.36, 0.38, 0.52) * open);
    if (hit)
    {
        color += sun * pow(saturate(dot(reflect(ray.direction, normal), TO_SUN)), 50);
        color += 0.6 * PAPER * open * pow(saturate(1 + dot(normal, ray.direction)), 4);
    }
    color = lerp(color, float3(0.62, 0.45, 0.52), 1 - exp(-0.05 * dot(p.xz, p.xz)));
    return float4(pow(saturate(color), 1 / 2.2), 1);
}
