// A path tracer. Each frame adds a path to every pixel, so the picture grows smoother as it plays.
// Click a pixel, and the Rays pane draws its paths through the room.
RaytracingAccelerationStructure Room : register(t0);
RWTexture2D<float4> Sum : register(u0);
RWTexture2D<float4> Picture : register(u1);
cbuffer Frame : register(b0) { uint frame; };

static const uint PATHS_PER_FRAME = 1;
static const uint BOUNCES = 3;

// An instance's id is its material.
static const uint MIRROR = 3, LAMP = 4;
static const float3 ALBEDO[5] = {
    float3(0.75, 0.73, 0.70), float3(0.70, 0.09, 0.07), float3(0.12, 0.50, 0.14), float3(0.95, 0.88, 0.72), float3(0, 0, 0)
};
static const float3 LAMP_CENTRE = float3(0, 0.97, 0);
static const float LAMP_SIDE = 0.6;
static const float3 LAMP_RADIANCE = float3(15, 12.5, 9);

struct Surface {
    float distance;
    float3 normal;
    uint material;
};

float random(inout uint seed) {
    seed = seed * 747796405u + 2891336453u;
    uint mixed = (seed ^ (seed >> 15)) * 2246822519u;
    return ((mixed ^ (mixed >> 13)) >> 8) / 16777216.0;
}

// Directions near the normal are likelier, by the cosine.
float3 scatter(float3 normal, inout uint seed) {
    float height = 2 * random(seed) - 1;
    float angle = 6.2831853 * random(seed);
    return normalize(normal + 0.999 * float3(sqrt(1 - height * height) * float2(cos(angle), sin(angle)), height));
}

float3 lampLight(float3 position, float3 normal, inout uint seed) {
    float3 toLamp = LAMP_CENTRE + LAMP_SIDE * float3(random(seed) - 0.5, 0, random(seed) - 0.5) - position;
    RayDesc ray = { position, 0.001, toLamp, 0.99 };
    Surface blocker = (Surface)0;
    TraceRay(Room, RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH | RAY_FLAG_SKIP_CLOSEST_HIT_SHADER, 0xff, 0, 0, 0, ray, blocker);
    if (blocker.distance >= 0) return 0;
    float3 direction = normalize(toLamp);
    float solidAngle = LAMP_SIDE * LAMP_SIDE * saturate(direction.y) / dot(toLamp, toLamp);
    return LAMP_RADIANCE * saturate(dot(normal, direction)) * solidAngle / 3.1415927;
}

float3 followPath(RayDesc ray, inout uint seed) {
    float3 light = 0, throughput = 1;
    // A matte surface has asked the lamp itself, so a ray from it that meets the lamp must not count again.
    bool seesLamp = true;
    for (uint bounce = 0; bounce < BOUNCES; bounce++) {
        Surface surface = (Surface)0;
        TraceRay(Room, RAY_FLAG_NONE, 0xff, 0, 0, 0, ray, surface);
        if (surface.distance < 0) break;
        if (surface.material == LAMP) return seesLamp ? light + throughput * LAMP_RADIANCE : light;

        ray.Origin += ray.Direction * surface.distance + surface.normal * 0.001;
        throughput *= ALBEDO[surface.material];
        seesLamp = surface.material == MIRROR && seesLamp;
        if (surface.material == MIRROR) {
            ray.Direction = reflect(ray.Direction, surface.normal);
        } else {
            light += throughput * lampLight(ray.Origin, surface.normal, seed);
            ray.Direction = scatter(surface.normal, seed);
        }
    }
    return light;
}

[shader("raygeneration")]
void castPaths() {
    uint2 pixel = DispatchRaysIndex().xy;
    float2 size = DispatchRaysDimensions().xy;
    uint seed = pixel.x * 7919 + pixel.y * 15485863 + frame * 2654435761u;
    float4 sum = Sum[pixel];
    for (uint path = 0; path < PATHS_PER_FRAME; path++) {
        float2 onFilm = (2 * (pixel + float2(random(seed), random(seed))) - size) / size.y;
        RayDesc ray = { float3(0, 0, 3.7), 0, normalize(float3(onFilm.x, -onFilm.y, -2.75)), 100 };
        sum += float4(followPath(ray, seed), 1);
    }
    Sum[pixel] = sum;
    Picture[pixel] = float4(pow(1 - exp(-2.2 * sum.rgb / sum.a), 1 / 2.2), 1);
}

// Everything is a cube, one face of a cube or a sphere, so a normal follows from the place in object space.
[shader("closesthit")]
void describeSurface(inout Surface surface, BuiltInTriangleIntersectionAttributes hit) {
    float3 place = ObjectRayOrigin() + ObjectRayDirection() * RayTCurrent();
    float3 extent = abs(place);
    float3 faceNormal = place * step(max(extent.yzx, extent.zxy), extent);
    surface.distance = RayTCurrent();
    surface.normal = normalize(mul(InstanceID() == MIRROR ? place : faceNormal, (float3x3)WorldToObject3x4()));
    surface.material = InstanceID();
}

[shader("miss")]
void escape(inout Surface surface) {
    surface.distance = -1;
}
