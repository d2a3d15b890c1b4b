// There are no triangles in these spheres. Each is an instance of one box, and an intersection shader finds the surface
// inside it. Callable shaders give the finishes, and reflections recurse.
RaytracingAccelerationStructure Scene : register(t0);
RWTexture2D<float4> Picture : register(u0);
cbuffer Camera : register(b0) {
    float4x4 inverseViewProjection;
    float3 cameraPosition;
};

static const float3 SUN = normalize(float3(-0.5, 0.7, 0.45));
static const uint REFLECTIONS = 1;

struct Light {
    float3 color;
    uint depth;
};

struct SphereHit {
    float3 normal;
};

struct Finish {
    float3 normal;
    float3 albedo;
    float shine;
};

float3 trace(float3 origin, float3 direction, uint flags, uint depth) {
    RayDesc ray = { origin, 0.002, direction, 100 };
    Light light = { float3(0, 0, 0), depth };
    TraceRay(Scene, flags, 0xff, 0, 0, 0, ray, light);
    return light.color;
}

float3 skyColor(float3 direction) {
    float3 gradient = lerp(float3(1.0, 0.78, 0.62), float3(0.16, 0.36, 0.85), sqrt(saturate(direction.y)));
    return gradient + 12 * pow(saturate(dot(direction, SUN)), 200);
}

float3 shade(float3 normal, float3 albedo, float shine, uint depth) {
    float3 position = WorldRayOrigin() + WorldRayDirection() * RayTCurrent();
    // Only the miss shader runs for this ray, so it comes back black from a shadow.
    bool isLit = any(trace(position, SUN, RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH | RAY_FLAG_SKIP_CLOSEST_HIT_SHADER, depth));
    float3 color = albedo * (float3(1.3, 1.1, 0.85) * saturate(dot(normal, SUN)) * isLit + float3(0.14, 0.19, 0.3) * (1 + 0.6 * normal.y));
    if (depth == REFLECTIONS) return color;
    float grazing = pow(1 - saturate(-dot(normal, WorldRayDirection())), 5);
    float3 mirrored = trace(position, reflect(WorldRayDirection(), normal), RAY_FLAG_NONE, depth + 1);
    return lerp(color, mirrored * lerp(1, albedo, shine), lerp(shine, 1, grazing));
}

[shader("raygeneration")]
void castRays() {
    float2 onScreen = (DispatchRaysIndex().xy + 0.5) / DispatchRaysDimensions().xy * float2(2, -2) + float2(-1, 1);
    float4 target = mul(inverseViewProjection, float4(onScreen, 0.5, 1));
    float3 color = trace(cameraPosition, normalize(target.xyz / target.w - cameraPosition), RAY_FLAG_NONE, 0);
    Picture[DispatchRaysIndex().xy] = float4(pow(1 - exp(-1.5 * color), 1 / 2.2), 1);
}

[shader("intersection")]
void meetSphere() {
    float3 origin = ObjectRayOrigin(), direction = ObjectRayDirection();
    float nearest = -dot(origin, direction) / dot(direction, direction);
    float3 closest = origin + direction * nearest;
    float inside = 1 - dot(closest, closest);
    if (inside < 0) return;
    float t = nearest - sqrt(inside / dot(direction, direction));
    SphereHit hit = { origin + direction * t };
    ReportHit(t, 0, hit);
}

[shader("closesthit")]
void shadeSphere(inout Light light, SphereHit hit) {
    Finish finish = { hit.normal, 0.5 + 0.48 * cos(InstanceIndex() * 0.52 + float3(0, 2.1, 4.2)), 0 };
    CallShader(InstanceID(), finish);
    light.color = shade(hit.normal, finish.albedo, finish.shine, light.depth);
}

[shader("closesthit")]
void shadeFloor(inout Light light, BuiltInTriangleIntersectionAttributes hit) {
    float2 place = (WorldRayOrigin() + WorldRayDirection() * RayTCurrent()).xz;
    float rings = smoothstep(-0.3, 0.3, sin(length(place) * 9));
    float3 color = shade(float3(0, 1, 0), lerp(float3(0.05, 0.06, 0.09), float3(0.11, 0.12, 0.16), rings), 0.1, light.depth);
    light.color = lerp(color, skyColor(WorldRayDirection()), smoothstep(3, 12, length(place)));
}

[shader("miss")]
void shadeSky(inout Light light) {
    light.color = skyColor(WorldRayDirection());
}

[shader("callable")]
void gold(inout Finish finish) {
    finish.albedo = float3(1, 0.72, 0.3);
    finish.shine = 0.92;
}

[shader("callable")]
void stripedGlaze(inout Finish finish) {
    finish.albedo = lerp(0.85, finish.albedo * finish.albedo, smoothstep(0.15, 0.2, abs(finish.normal.y)));
    finish.shine = 0.06;
}
