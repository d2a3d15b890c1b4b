import type { BlendEquation } from '../../state.ts';

export interface BlendInputs {
  readonly source: Float64Array;
  readonly destination: Float64Array;
  readonly constant: readonly number[];
}

const ALPHA = 3;

const FACTORS = {
  zero: () => 0,
  one: () => 1,
  src: ({ source }, channel) => source[channel],
  'one-minus-src': ({ source }, channel) => 1 - source[channel],
  'src-alpha': ({ source }) => source[ALPHA],
  'one-minus-src-alpha': ({ source }) => 1 - source[ALPHA],
  dst: ({ destination }, channel) => destination[channel],
  'one-minus-dst': ({ destination }, channel) => 1 - destination[channel],
  'dst-alpha': ({ destination }) => destination[ALPHA],
  'one-minus-dst-alpha': ({ destination }) => 1 - destination[ALPHA],
  'src-alpha-saturated': ({ source, destination }, channel) =>
    channel === ALPHA ? 1 : Math.min(source[ALPHA], 1 - destination[ALPHA]),
  constant: ({ constant }, channel) => constant[channel],
  'one-minus-constant': ({ constant }, channel) => 1 - constant[channel],
} satisfies Record<BlendEquation['source'], (inputs: BlendInputs, channel: number) => number>;

const OPERATIONS = {
  add: (source, destination) => source + destination,
  subtract: (source, destination) => source - destination,
  'reverse-subtract': (source, destination) => destination - source,
  min: Math.min,
  max: Math.max,
} satisfies Record<BlendEquation['operation'], (source: number, destination: number) => number>;

export type Blender = (inputs: BlendInputs, channel: number) => number;

export function blenderOf({ source, destination, operation }: BlendEquation): Blender {
  const ignoresFactors = operation === 'min' || operation === 'max';
  const [ofSource, ofDestination] = [source, destination].map(
    (name): Blender => FACTORS[ignoresFactors ? 'one' : name],
  );
  const combine = OPERATIONS[operation];
  return (inputs, channel) =>
    combine(
      inputs.source[channel] * ofSource(inputs, channel),
      inputs.destination[channel] * ofDestination(inputs, channel),
    );
}
