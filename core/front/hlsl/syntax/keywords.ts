const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

export const MODIFIERS = words(
  `const static extern uniform volatile inline export constexpr groupshared row_major column_major snorm unorm
  in out inout nointerpolation noperspective centroid linear globallycoherent reordercoherent`,
);

/** Modifiers that are also ordinary names. */
export const CONTEXTUAL_MODIFIERS = words(
  'precise shared sample center point line triangle lineadj triangleadj vertices indices primitives payload',
);

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...MODIFIERS,
  ...words(
    `break case cbuffer class continue default discard do else enum false for if interface namespace operator return
    sizeof struct switch tbuffer template this true typedef typename unsigned using while`,
  ),
]);

/** These two are in their usual letter case, which the language ignores. */
export const ATTRIBUTES: readonly string[] = [
  ...words(
    `allow_uav_condition branch call earlydepthstencil fastopt flatten forcecase instance loop maxvertexcount noinline
    numthreads outputtopology raypayload RootSignature shader unroll WaveOpsIncludeHelperLanes WaveSize`,
  ),
];

export const SYSTEM_SEMANTICS: readonly string[] = [
  ...words(
    `Barycentrics ClipDistance Coverage CullDistance CullPrimitive Depth DepthGreaterEqual DepthLessEqual
    DispatchThreadID GroupID GroupIndex GroupThreadID GSInstanceID InstanceID IsFrontFace Position PrimitiveID
    RenderTargetArrayIndex SampleIndex ShadingRate StartInstanceLocation StartVertexLocation StencilRef Target VertexID
    ViewID ViewportArrayIndex`,
  ),
].map((name) => `SV_${name}`);
