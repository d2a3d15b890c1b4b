import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { vec3d } from 'wgpu-matrix';
import { transformPoint } from '../../core/frame/rays/build-checks.ts';
import { builtInMesh } from '../../core/project/meshes.ts';
import { ENGINES } from '../support/projects.ts';
import { bufferOf, cast, MISS, VERDICT } from './rig.ts';

function randomFrom(seed: number): (count: number, reach: number) => number[] {
  let state = seed >>> 0;
  const next = (): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 31 - 1;
  };
  return (count, reach) => Array.from({ length: count }, () => Math.fround(next() * reach));
}

/** Möller and Trumbore's test, in doubles. `margin` is how far inside the triangle and the ray the hit is. */
function meet(origin: number[], direction: number[], [a, b, c]: number[][]): { t: number; margin: number } {
  const [first, second, offset] = [vec3d.sub(b, a), vec3d.sub(c, a), vec3d.sub(origin, a)];
  const [p, q] = [vec3d.cross(direction, second), vec3d.cross(offset, first)];
  const [u, v, t] = [vec3d.dot(offset, p), vec3d.dot(direction, q), vec3d.dot(second, q)].map(
    (each) => each / vec3d.dot(first, p),
  );
  return { t, margin: Math.min(u, v, 1 - u - v, t, 100 - t) };
}

describe.each(ENGINES)('traversal on %s', (engine) => {
  it('finds the nearest hit, and every hit, as brute force does', async () => {
    let hits = 0;
    const property = fc.asyncProperty(
      fc.nat(),
      fc.integer({ min: 1, max: 80 }),
      fc.integer({ min: 1, max: 6 }),
      async (seed, count, copies) => {
        const random = randomFrom(seed);
        const triangles = Array.from({ length: count }, () => {
          const centre = random(3, 2);
          return [0, 1, 2].map(() => random(3, 1).map((offset, axis) => Math.fround(centre[axis] + offset)));
        });
        const instances = Array.from({ length: copies }, () => ({
          transform: random(12, 0.6).map((value, at) => Math.fround(value + Number(at % 5 === 0))),
        }));
        const world = instances.flatMap(({ transform }) =>
          triangles.map((points) => points.map((point) => transformPoint(transform, point))),
        );
        const rays = Array.from({ length: 48 }, () => {
          const origin = random(3, 4);
          return { origin, direction: random(3, 1).map((target, axis) => Math.fround(target - origin[axis])) };
        });
        const jobs = [...rays, ...rays.map((ray) => ({ ...ray, verdict: VERDICT.ignore }))];
        const { seen } = await cast(engine, {
          points: triangles.flat(2),
          geometries: [{ opaque: false }],
          instances,
          jobs,
        });
        for (const [at, { origin, direction }] of rays.entries()) {
          const meetings = world.map((points) => meet(origin, direction, points));
          if (meetings.some(({ margin }) => Math.abs(margin) < 1e-4)) continue;
          const distances = meetings.filter(({ margin }) => margin > 0).map(({ t }) => t);
          expect(seen[rays.length + at].anyHits).toBe(distances.length);
          expect(seen[at].t).toBeCloseTo(distances.length ? Math.min(...distances) : MISS, 3);
          if (!distances.length) continue;
          expect(meetings[seen[at].instance * count + seen[at].primitive].t).toBeCloseTo(seen[at].t, 3);
          hits++;
        }
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 12 });
    expect(hits).toBeGreaterThan(100);
  });

  it('lets no ray through a shared edge or vertex, and shows none to an any-hit shader twice', async () => {
    const { vertices, indices } = builtInMesh('plane') ?? expect.unreachable();
    const random = randomFrom(3);
    const points = Array.from({ length: vertices.length / 8 }, (_, at) => [
      vertices[at * 8],
      random(1, 0.004)[0],
      vertices[at * 8 + 2],
    ]);
    const inner = points.flatMap((point, at) => (Math.max(...point.map(Math.abs)) < 0.8 && at % 7 === 0 ? [at] : []));
    const targets = inner.flatMap((at) =>
      [0, 1, 32, 33].map((step) => points[at].map((value, axis) => (value + points[at + step][axis]) / 2)),
    );
    const rays = targets.flatMap(([x, y, z]) => [
      { origin: [x, 1, z], direction: [0, -1, 0] },
      { origin: [0.3, 2, 0.1], direction: [x - 0.3, y - 2, z - 0.1] },
    ]);
    const { column } = await cast(engine, {
      points: points.flat(),
      resources: [bufferOf('Indices', indices)],
      geometries: [{ indices: 'Indices', opaque: false }],
      jobs: rays.map((ray) => ({ ...ray, verdict: VERDICT.ignore })),
    });
    expect(new Set(column('anyHits'))).toEqual(new Set([1]));
  });
});
