// Every leaf is a plain quad. An any-hit shader cuts out its outline, for the eye's rays and for the sun's alike.
RaytracingAccelerationStructure Scene : register(t0);
StructuredBuffer<float3> Corners : register(t1);
RWTexture2D<float4> Picture : register(u0);
cbuffer Camera : register(b0) {
    float4x4 inverseViewProjection;
    float3 cameraPosition;
};

static const float3 SUN = normalize(float3(-0.55, 0.75, 0.35));
static const float3 SUNLIGHT = float3(1.7, 1.45, 1.1);
static const float3 SKYLIGHT = float3(0.2, 0.26, 0.38);
static const float3 HAZE = float3(0.75, 0.82, 0.9);

struct Surface {
    float distance;
    float3 albedo;
    float facingSun;
};

// x runs across the leaf from -1 to 1, and y from its stalk at 0 to its tip at 1.
float2 placeOnLeaf(float2 barycentrics) {
    float2 onQuad = PrimitiveIndex() % 2 == 0 ? barycentrics : 1 - barycentrics;
    return float2(2 * onQuad.x - 1, onQuad.y);
}

[shader("anyhit")]
void cutOutLeaf(inout Surface surface, BuiltInTriangleIntersectionAttributes hit) {
    float2 place = placeOnLeaf(hit.barycentrics);
    float halfWidth = 2.55 * sqrt(place.y) * (1 - place.y) * (0.88 + 0.12 * sin(place.y * 32));
    if (abs(place.x) > halfWidth) IgnoreHit();
}

[shader("closesthit")]
void describeLeaf(inout Surface surface, BuiltInTriangleIntersectionAttributes hit) {
    uint first = PrimitiveIndex() * 3;
    float3 normal = normalize(cross(Corners[first + 1] - Corners[first], Corners[first + 2] - Corners[first]));
    float autumn = frac(PrimitiveIndex() / 2 * 0.618034);
    float vein = smoothstep(0.03, 0.12, abs(placeOnLeaf(hit.barycentrics).x));
    surface.distance = RayTCurrent();
    surface.albedo = lerp(float3(0.62, 0.04, 0.02), float3(0.9, 0.48, 0.04), autumn * autumn) * (0.7 + 0.3 * vein);
    // A leaf is thin, and glows from whichever side the sun is on.
    surface.facingSun = 0.3 + 0.7 * abs(dot(normal, SUN));
}

[shader("closesthit")]
void describeWood(inout Surface surface, BuiltInTriangleIntersectionAttributes hit) {
    float3 place = ObjectRayOrigin() + ObjectRayDirection() * RayTCurrent();
    surface.distance = RayTCurrent();
    surface.albedo = float3(0.1, 0.06, 0.04);
    surface.facingSun = saturate(dot(normalize(mul(ObjectToWorld3x4(), float4(place.xy, 0, 0))), SUN));
}

[shader("closesthit")]
void describeGround(inout Surface surface, BuiltInTriangleIntersectionAttributes hit) {
    float2 place = (WorldRayOrigin() + WorldRayDirection() * RayTCurrent()).xz;
    float3 gravel = float3(0.42, 0.4, 0.35) * (1 + 0.1 * sin(length(place) * 40));
    surface.distance = RayTCurrent();
    surface.albedo = lerp(float3(0.09, 0.18, 0.04), gravel, smoothstep(0.6, 0.63, length(place)));
    surface.facingSun = SUN.y;
}

[shader("miss")]
void escape(inout Surface surface) {
    surface.distance = -1;
}

[shader("raygeneration")]
void castRays() {
    float2 onScreen = (DispatchRaysIndex().xy + 0.5) / DispatchRaysDimensions().xy * float2(2, -2) + float2(-1, 1);
    float4 target = mul(inverseViewProjection, float4(onScreen, 0.5, 1));
    RayDesc ray = { cameraPosition, 0, normalize(target.xyz / target.w - cameraPosition), 100 };
    Surface surface = (Surface)0;
    TraceRay(Scene, RAY_FLAG_NONE, 0xff, 0, 0, 0, ray, surface);

    float3 color = lerp(HAZE, float3(0.2, 0.4, 0.85), saturate(ray.Direction.y * 2));
    if (surface.distance >= 0) {
        RayDesc toSun = { ray.Origin + ray.Direction * surface.distance, 0.003, SUN, 100 };
        Surface blocker = (Surface)0;
        TraceRay(Scene, RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH | RAY_FLAG_SKIP_CLOSEST_HIT_SHADER, 0xff, 0, 0, 0, toSun, blocker);
        float3 lit = surface.albedo * (SKYLIGHT + SUNLIGHT * surface.facingSun * (blocker.distance < 0 ? 1 : 0.1));
        color = lerp(lit, color, smoothstep(1.5, 4, length(toSun.Origin.xz)));
    }
    Picture[DispatchRaysIndex().xy] = float4(pow(1 - exp(-1.4 * color), 1 / 2.2), 1);
}
