// The room that the spheres reflect, and the camera's response to it.
#pragma once

// Blurring a panel spreads the same light over a wider angle.
float panel(float3 direction, float3 toPanel, float2 halfSize, float blur)
{
    float3 right = normalize(cross(float3(0, 1, 0), toPanel));
    float2 offset = abs(float2(dot(direction, right), dot(direction, cross(toPanel, right))));
    float2 inside = 1 - smoothstep(halfSize - blur, halfSize + blur, offset);
    return inside.x * inside.y * smoothstep(0, 0.5, dot(direction, toPanel)) / (1 + 2 * blur);
}

float3 studio(float3 direction, float roughness)
{
    float blur = 0.02 + roughness * roughness * 1.2;
    float3 light = lerp(float3(0.05, 0.04, 0.04), float3(0.2, 0.24, 0.33), smoothstep(-0.2 - blur, blur, direction.y));
    light += float3(5.0, 4.6, 4.0) * panel(direction, normalize(float3(-0.4, 0.7, 0.7)), float2(0.35, 0.22), blur);
    light += float3(0.9, 1.8, 3.2) * panel(direction, normalize(float3(0.9, 0.1, -0.5)), float2(0.14, 0.55), blur);
    return light;
}

// An S-curve, as film has, and then the display's gamma.
float4 develop(float3 radiance)
{
    float3 steeper = pow(max(radiance, 0), 1.4);
    return float4(pow(steeper / (steeper + 0.4), 1 / 2.2), 1);
}
