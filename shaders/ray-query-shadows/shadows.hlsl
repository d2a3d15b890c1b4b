// An ordinary draw whose pixel shader asks the same triangles, with ray queries, what hides the sun and the sky.
RaytracingAccelerationStructure Scene : register(t0);
cbuffer Camera : register(b0) {
    float4x4 viewProjection;
    float time;
};

static const uint SUN_RAYS = 2, SKY_RAYS = 4;
static const float3 BACKGROUND = float3(0.07, 0.09, 0.14);

struct Vertex {
    float4 clip : SV_Position;
    float3 position : POSITION;
    float3 normal : NORMAL;
};

Vertex placeVertex(float3 position : POSITION, float3 normal : NORMAL) {
    Vertex vertex = { mul(viewProjection, float4(position, 1)), position, normal };
    return vertex;
}

bool isClear(float3 origin, float3 direction, float reach) {
    RayDesc ray = { origin, 0, direction, reach };
    RayQuery<RAY_FLAG_FORCE_OPAQUE | RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH> query;
    query.TraceRayInline(Scene, RAY_FLAG_NONE, 0xff, ray);
    query.Proceed();
    return query.CommittedStatus() == COMMITTED_NOTHING;
}

// One of `count` points on a spiral over the unit sphere. Neighbouring pixels turn it differently, which hides the bands.
float3 onSphere(uint index, uint count, float2 pixel) {
    float dither = frac(dot(pixel, float2(0.7548777, 0.5698403)));
    float height = 1 - 2 * (index + dither) / count;
    float angle = index * 2.399963 + dither * 50;
    return float3(sqrt(saturate(1 - height * height)) * float2(cos(angle), sin(angle)), height);
}

float4 shadePixel(Vertex vertex) : SV_Target {
    float3 normal = normalize(vertex.normal);
    float3 origin = vertex.position + normal * 0.002;
    float3 sun = normalize(float3(sin(time * 0.3 - 0.9), 0.75, cos(time * 0.3 - 0.9)));

    float sunlight = 0, skylight = 0;
    for (uint ray = 0; ray < SUN_RAYS + SKY_RAYS; ray++) {
        bool isForSun = ray < SUN_RAYS;
        float3 direction = isForSun ? sun + 0.025 * onSphere(ray, SUN_RAYS, vertex.clip.xy)
                                    : normal + 0.99 * onSphere(ray - SUN_RAYS, SKY_RAYS, vertex.clip.xy);
        if (!isClear(origin, direction, isForSun ? 10 : 0.25)) continue;
        if (isForSun) sunlight += saturate(dot(normal, sun)) / SUN_RAYS;
        else skylight += 1.0 / SKY_RAYS;
    }

    float3 albedo = vertex.position.y < -0.699 ? float3(0.62, 0.3, 0.2) : float3(0.85, 0.82, 0.76);
    float3 color = albedo * (float3(2, 1.6, 1.15) * sunlight + float3(0.14, 0.2, 0.36) * (0.4 + 0.6 * skylight));
    return float4(lerp(pow(1 - exp(-color), 1 / 2.2), BACKGROUND, smoothstep(1.2, 2.6, length(vertex.position.xz))), 1);
}
