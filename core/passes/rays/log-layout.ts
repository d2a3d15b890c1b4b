/**
 * The ray log: what one invocation's rays did, and how many traversal steps every invocation took.
 *
 *     buffer:  words of records wanted | records | from `LOG_WORDS` on, a count of steps for each cell of the grid
 *     record:  its site's index | the words below
 *
 *     query:    the ray
 *     trace:    the ray | hit group offset, hit group stride, miss index | payload
 *     return:   payload
 *     outcome:  `OUTCOME_VALUES`
 *     shader:   nothing
 *
 *     the ray:  flags, mask, origin, tMin, direction, tMax
 */
import type { SourceRange } from '../../ir/source.ts';
import type { Type } from '../../ir/types.ts';

export const RAY_LOG = 'rayLog';
/** Five u32: the identity of the invocation to log, then the width and the height of the grid. */
export const RAY_LOG_SETTINGS = 'rayLogSettings';
export const LOG_WORDS = 1 << 17;

/** Of the committed hit. The ray itself tells which of an invocation's queries is meant. */
export const OUTCOME_VALUES = [
  'status',
  'rayT',
  'instanceIndex',
  'geometryIndex',
  'primitiveIndex',
  'instanceContribution',
  'steps',
  'worldRayOrigin',
  'worldRayDirection',
] as const;

export type RayLogEvent =
  | { readonly kind: 'query' | 'trace'; readonly range?: SourceRange; readonly payload?: Type }
  | { readonly kind: 'outcome'; readonly of: 'query' | 'trace' }
  | { readonly kind: 'shader'; readonly name: string }
  | { readonly kind: 'return' };

export type RayLogMap = readonly (RayLogEvent & { readonly wordCount: number })[];
