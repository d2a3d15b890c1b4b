/** What a shader's own root signature adds to a pipeline's bindings. */
import { COMPARISONS } from '../../engines/state.ts';
import { errorAt } from '../../ir/diagnostics.ts';
import { parseRootSignature, type RootSignature, RootSignatureError } from '../../ir/root-signature.ts';
import type { SourceRange } from '../../ir/source.ts';
import type { Binding } from '../../project/pipeline-schema.ts';
import type { SamplerResource } from '../../project/resource-schema.ts';

export function rootSignatureAt(place: SourceRange, text: string): RootSignature {
  try {
    return parseRootSignature(text);
  } catch (error) {
    if (!(error instanceof RootSignatureError)) throw error;
    throw errorAt(place, `the root signature cannot be read: ${error.message}`);
  }
}

export function placeInRoot(binding: Binding, signature: RootSignature | undefined, place: SourceRange): Binding {
  if (binding.rootParameter === undefined) return binding;
  const parameter = signature?.parameters[binding.rootParameter];
  if (parameter && parameter.kind !== 'table')
    return { ...binding, register: parameter.register, space: parameter.space };
  const given = `the pipeline gives '${binding.resource}' as root parameter ${binding.rootParameter}`;
  throw errorAt(place, `${given}, but the shader's root signature has no constants or descriptor there`);
}

const ADDRESS_MODES: Readonly<Record<string, SamplerResource['address']>> = {
  texture_address_clamp: 'clamp-to-edge',
  texture_address_mirror: 'mirror-repeat',
  texture_address_border: 'border',
  texture_address_mirror_once: 'mirror-once',
};

/** The filter of one of `min`, `mag` and `mip` is the first that follows it in a name like FILTER_MIN_MAG_POINT_MIP_LINEAR. */
function filterIn(name: string, which: string): 'nearest' | 'linear' {
  return new RegExp(`_${which}_(?:m\\w\\w_)*point`).test(name) ? 'nearest' : 'linear';
}

export function staticSampler(name: string, settings: Readonly<Record<string, string>>): SamplerResource {
  const { filter = '', addressu = '', addressv = '', addressw = '', comparisonfunc = '' } = settings;
  const comparison = COMPARISONS.find((each) => `comparison_${each.replace('-', '_')}` === comparisonfunc);
  const [minLevel, maxLevel, levelBias] = ['minlod', 'maxlod', 'miplodbias'].map((key) =>
    key in settings ? Number.parseFloat(settings[key]) : undefined,
  );
  return {
    kind: 'sampler',
    name,
    minFilter: filterIn(filter, 'min'),
    magFilter: filterIn(filter, 'mag'),
    mipFilter: filterIn(filter, 'mip'),
    address: ADDRESS_MODES[addressu] ?? 'repeat',
    addressV: ADDRESS_MODES[addressv] ?? 'repeat',
    addressW: ADDRESS_MODES[addressw] ?? 'repeat',
    comparison: filter.includes('comparison') ? (comparison ?? 'less-equal') : undefined,
    minLevel,
    maxLevel,
    levelBias,
  };
}
