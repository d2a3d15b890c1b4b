// Ten instances of one sphere. Roughness grows to the right; the top row is metal and the bottom row is paint.
// Change the colours and the exposure in the Resources pane, and drag to turn the room.
#include "brdf.hlsli"
#include "studio.hlsli"

#define COLUMNS 5

cbuffer Frame : register(b0)
{
    float4x4 view;
    float4x4 projection;
    float2 resolution;
    float time;
};

cbuffer Look : register(b1)
{
    float3 metalColor;
    float exposure;
    float3 paintColor;
    float lampPower;
};

struct Vertex
{
    float3 position : POSITION;
    float3 normal : NORMAL;
};

struct Surface
{
    float4 position : SV_Position;
    float3 toEye : TO_EYE;
    float3 normal : NORMAL;
    nointerpolation uint2 cell : CELL;
};

// The chart always faces the camera, so it is laid out in view space.
Surface place(Vertex vertex, uint instance : SV_InstanceID)
{
    Surface surface;
    surface.cell = uint2(instance % COLUMNS, instance / COLUMNS);
    float2 centre = (surface.cell - float2(COLUMNS - 1, 1) / 2) * float2(2.2, -2.3);
    float3 seen = vertex.position + float3(centre, -16);
    surface.position = mul(projection, float4(seen * float3(2, 2, 1), 1));
    surface.toEye = mul(-seen, (float3x3)view);
    surface.normal = mul(vertex.normal, (float3x3)view);
    return surface;
}

float4 shade(Surface surface) : SV_Target
{
    Material material;
    material.metallic = surface.cell.y == 0;
    material.baseColor = lerp(paintColor, metalColor, material.metallic);
    material.roughness = lerp(0.1, 0.75, surface.cell.x / (COLUMNS - 1.0));

    float3 normal = normalize(surface.normal);
    float3 toEye = normalize(surface.toEye);
    float3 toLamp = normalize(float3(1.2 * cos(0.6 * time), 0.9, 0.6 + 0.5 * sin(0.6 * time)));
    float3 radiance = lampPower * brdf::evaluate(material, normal, toEye, toLamp);

    float3 grazing = max(1 - material.roughness, material.reflectance());
    float3 mirrored = brdf::fresnel(material.reflectance(), grazing, saturate(dot(normal, toEye)));
    radiance += mirrored * studio(reflect(-toEye, normal), material.roughness);
    radiance += (1 - mirrored) * material.diffuse() * studio(normal, 0.9);
    return develop(radiance * exposure);
}

float4 backdrop(float4 position : SV_Position) : SV_Target
{
    float2 p = position.xy / resolution - float2(0.4, 0.25);
    return develop(exposure * float3(0.03, 0.038, 0.06) * exp(-3.5 * dot(p, p)));
}
