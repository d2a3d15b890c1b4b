// The metallic-roughness model: a GGX specular lobe over Lambert diffuse.
#pragma once

static const float PI = 3.14159265;

template <typename T>
T square(T x)
{
    return x * x;
}

struct Material
{
    float3 baseColor;
    float metallic;
    float roughness;

    // Insulators reflect about 4% head on, whatever their colour.
    float3 reflectance() { return lerp(0.04, baseColor, metallic); }
    float3 diffuse() { return baseColor * (1 - metallic); }
};

namespace brdf
{
    float distribution(float nDotH, float alpha)
    {
        return square(alpha / (square(nDotH) * (square(alpha) - 1) + 1)) / PI;
    }

    // Height-correlated Smith masking, with the 4 (n.l) (n.v) of the denominator folded in.
    float visibility(float nDotV, float nDotL, float alpha)
    {
        return 0.5 / lerp(2 * nDotL * nDotV, nDotL + nDotV, alpha);
    }

    float3 fresnel(float3 headOn, float3 grazing, float cosine)
    {
        return lerp(headOn, grazing, square(square(1 - cosine)) * (1 - cosine));
    }

    // The share of a distant light that leaves towards the viewer.
    float3 evaluate(Material material, float3 normal, float3 toEye, float3 toLight)
    {
        float3 halfway = normalize(toEye + toLight);
        float nDotV = max(dot(normal, toEye), 1e-3);
        float nDotL = saturate(dot(normal, toLight));
        float alpha = square(material.roughness);

        float3 reflected = fresnel(material.reflectance(), 1, saturate(dot(toEye, halfway)));
        float lobe = distribution(saturate(dot(normal, halfway)), alpha) * visibility(nDotV, nDotL, alpha);
        return (material.diffuse() / PI * (1 - reflected) + reflected * lobe) * nDotL;
    }
}
