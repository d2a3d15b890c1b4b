// Sphere tracing for any type that has a method `float distanceTo(float3)`.
#pragma once

struct Ray
{
    float3 origin;
    float3 direction;

    float3 at(float t) { return origin + t * direction; }
};

// Like min, but the two melt together where they are within `radius` of each other.
float smoothMin(float a, float b, float radius)
{
    float overlap = max(radius - abs(a - b), 0) / radius;
    return min(a, b) - overlap * overlap * radius / 4;
}

template <typename Shape>
bool march(Shape shape, Ray ray, float farthest, inout float t)
{
    for (int i = 0; i < 48 && t < farthest; i++)
    {
        float gap = shape.distanceTo(ray.at(t));
        if (gap < 0.002)
            break;
        t += gap;
    }
    return t < farthest;
}

// The gradient, from the four corners of a tiny tetrahedron.
template <typename Shape>
float3 normalOf(Shape shape, float3 p)
{
    float3 gradient = 0;
    for (uint i = 0; i < 4; i++)
    {
        float3 corner = 2.0 * (uint3(i, i >> 1, i ^ (i >> 1)) & 1) - 1;
        gradient += corner * shape.distanceTo(p + 0.003 * corner);
    }
    return normalize(gradient);
}

// A ray that only just misses the shape lies in the penumbra.
template <typename Shape>
float softShadow(Shape shape, Ray ray)
{
    float light = 1;
    float t = 0.06;
    for (int i = 0; i < 14; i++)
    {
        float gap = shape.distanceTo(ray.at(t));
        light = min(light, 4 * gap / t);
        t += clamp(gap, 0.06, 0.4);
    }
    return smoothstep(0, 1, light);
}
