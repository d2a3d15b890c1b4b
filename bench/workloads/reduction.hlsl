StructuredBuffer<float> source;
RWStructuredBuffer<float> result;
groupshared float sums[64];

[numthreads(64, 1, 1)]
void main(uint id : SV_DispatchThreadID, uint local : SV_GroupIndex, uint group : SV_GroupID) {
  sums[local] = source[id];
  GroupMemoryBarrierWithGroupSync();
  for (uint stride = 32; stride > 0; stride >>= 1) {
    if (local < stride) sums[local] += sums[local + stride];
    GroupMemoryBarrierWithGroupSync();
  }
  if (local == 0) result[group] = sums[0];
}
