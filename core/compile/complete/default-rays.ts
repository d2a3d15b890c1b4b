import type { Shader, Stage } from '../../ir/module.ts';
import type { RayTracing } from '../../project/pipeline-schema.ts';

const DEFAULT_RECURSION_DEPTH = 4;

/** A shader table in the order of the source: the nth hit group takes the nth hit shader of each kind. */
export function defaultRayTracing(shaders: readonly Shader[]): RayTracing | undefined {
  const named = (stage: Stage): string[] => shaders.filter((shader) => shader.stage === stage).map(({ name }) => name);
  const [rayGeneration] = named('rayGeneration');
  if (rayGeneration === undefined) return undefined;
  const [closest, any, intersection] = [named('closestHit'), named('anyHit'), named('intersection')];
  const hitGroups = Array.from({ length: Math.max(closest.length, any.length, intersection.length) }, (_, at) => ({
    name: `HitGroup${at}`,
    procedural: at < intersection.length,
    closestHit: closest.at(at),
    anyHit: any.at(at),
    intersection: intersection.at(at),
  }));
  const records = (names: string[]) => names.map((shader) => ({ shader }));
  return {
    maxDepth: DEFAULT_RECURSION_DEPTH,
    hitGroups,
    table: {
      rayGeneration: { shader: rayGeneration },
      miss: records(named('miss')),
      hitGroups: records(hitGroups.map(({ name }) => name)),
      callable: records(named('callable')),
    },
  };
}
