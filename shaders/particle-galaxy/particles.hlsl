cbuffer Frame : register(b0) {
    float4x4 viewProjection;
    float2 resolution;
    float time;
    float deltaTime;
    uint frame;
};

struct Particle {
    float3 position;
    float life;
    float3 velocity;
    float heat;
};

RWStructuredBuffer<Particle> Particles : register(u0);
StructuredBuffer<Particle> Simulated : register(t0);
Texture2D<float4> Trails : register(t1);

static const float GRAVITY = 0.2;
static const float SOFTENING = 0.012;

float random(inout uint seed) {
    seed = seed * 747796405 + 2891336453;
    uint word = ((seed >> ((seed >> 28) + 4)) ^ seed) * 277803737;
    return ((word >> 22) ^ word) / 4294967296.0;
}

float3 attractor(uint which, float when) {
    float angle = 0.3 * when + 3.1415927 * which + 2.5;
    return float3(0.72 * cos(angle), 0.1 * which - 0.05, 0.72 * sin(angle));
}

// On a circular orbit, in one of two spiral arms around its attractor.
Particle born(uint id) {
    uint seed = id * 9781 + frame * 6271;
    random(seed);
    uint which = id & 1;
    float radius = 0.02 + 0.72 * pow(random(seed), 1.3);
    float scatter = (random(seed) * 2 - 1) * random(seed);
    float angle = 3.1415927 * ((id >> 1) & 1) - 7 * sqrt(radius) + 1.1 * scatter + time;
    float tilt = which ? 0.5 : 0.15;
    float3 outward = normalize(float3(cos(angle), -tilt * sin(angle), sin(angle)));
    float3 along = normalize(float3(-sin(angle), -tilt * cos(angle), cos(angle)));
    float speed = radius * sqrt(GRAVITY * pow(radius * radius + SOFTENING, -1.5));

    Particle particle;
    particle.position = attractor(which, time) + radius * outward + float3(0, 0.04 * (random(seed) - 0.5), 0);
    particle.velocity = speed * along + attractor(which, time + 0.5) - attractor(which, time - 0.5);
    particle.life = 0.3 + 3 * random(seed);
    particle.heat = exp(-5 * radius);
    return particle;
}

[numthreads(64, 1, 1)]
void simulate(uint id : SV_DispatchThreadID) {
    Particle particle = Particles[id];
    if (particle.life <= 0) particle = born(id);
    for (uint which = 0; which < 2; which++) {
        float3 toward = attractor(which, time) - particle.position;
        particle.velocity += deltaTime * GRAVITY * toward * pow(dot(toward, toward) + SOFTENING, -1.5);
    }
    particle.position += deltaTime * particle.velocity;
    particle.life -= deltaTime;
    Particles[id] = particle;
}

struct Spark {
    float4 clip : SV_Position;
    float2 offset : OFFSET;
    float3 color : COLOR;
};

// Each particle is one small triangle around a round spot.
Spark placeSpark(uint vertex : SV_VertexID) {
    uint id = vertex / 3;
    Particle particle = Simulated[id];
    float corner = 2.0943951 * (vertex % 3);
    float3 cool = id & 1 ? float3(0.08, 0.35, 1) : float3(1, 0.16, 0.3);

    Spark spark;
    spark.offset = 2 * float2(sin(corner), cos(corner));
    spark.clip = mul(viewProjection, float4(particle.position, 1));
    spark.clip.xy += spark.offset * 3.2 / resolution * spark.clip.w;
    // The first frame has no trails to add to, so it is brighter.
    float brightness = saturate(4 * particle.life) * (frame == 0 ? 0.6 : 0.09);
    spark.color = brightness * lerp(cool, float3(1, 0.75, 0.4), particle.heat);
    return spark;
}

float4 drawSpark(Spark spark) : SV_Target {
    return float4(spark.color * saturate(1 - dot(spark.offset, spark.offset)), 1);
}

// Blending multiplies the trails by this.
float4 fade() : SV_Target {
    return float4(0.86, 0.86, 0.88, 1);
}

float4 expose(float4 position : SV_Position) : SV_Target {
    float2 centred = (position.xy - 0.5 * resolution) / resolution.y;
    float3 night = float3(0.004, 0.003, 0.014) * exp(-1.5 * dot(centred, centred));
    return float4(pow(1 - exp(-night - Trails[uint2(position.xy)].rgb), 1 / 2.2), 1);
}
