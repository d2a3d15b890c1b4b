import { CORNERS, type Shader } from '../../../ir/module.ts';
import type { Draw } from '../../engine.ts';
import type { Rectangle } from '../../state.ts';
import { LaneSet } from '../lane-set.ts';
import { type Limits, Machine } from '../machine.ts';
import type { HandleTable } from '../resources/handles.ts';
import { type Image, imageOfAttachment } from '../resources/image.ts';
import { DepthOnly, type FragmentStage, PixelShading } from './fragments.ts';
import type { Bounds, Vertex } from './primitive.ts';
import { Rasterizer } from './rasterizer.ts';
import { ColorTarget, DepthTarget } from './targets.ts';
import { Varyings } from './varyings.ts';

/** The pixels whose centres are in the viewport, the scissor and every attachment. */
function boundsOf({ viewport, scissor }: Draw<unknown>, images: readonly (Image | undefined)[]): Bounds {
  const areas: Rectangle[] = scissor ? [viewport, scissor] : [viewport];
  for (const image of images) {
    if (image) areas.push({ x: 0, y: 0, width: image.levels[0]?.width ?? 0, height: image.levels[0]?.height ?? 0 });
  }
  const edges = (edge: (area: Rectangle) => number): number[] => areas.map((area) => Math.ceil(edge(area) - 0.5) | 0);
  return {
    left: Math.max(0, ...edges(({ x }) => x)),
    top: Math.max(0, ...edges(({ y }) => y)),
    right: Math.min(...edges(({ x, width }) => x + width)),
    bottom: Math.min(...edges(({ y, height }) => y + height)),
  };
}

export class DrawPipeline {
  private readonly vertexMachine: Machine;
  private readonly pixel: { readonly shader: Shader; readonly machine: Machine } | undefined;
  private readonly varyings: Varyings;

  constructor(vertex: Shader, pixel: Shader | undefined, limits: Limits) {
    this.vertexMachine = new Machine(vertex, 1, limits);
    this.pixel = pixel && { shader: pixel, machine: new Machine(pixel, 4, limits) };
    this.varyings = new Varyings(this.vertexMachine, this.pixel?.machine);
  }

  /** Gives the number of samples that passed. */
  draw(draw: Draw<unknown>, table: HandleTable): number {
    const { state, viewport } = draw;
    const images = draw.targets.map((target) => target && imageOfAttachment(target));
    const depthImage = draw.depth && imageOfAttachment(draw.depth);
    const colors = images.map(
      (image, slot) => image && new ColorTarget(image, state.targets[slot], draw.blendConstant),
    );
    const depth = depthImage && new DepthTarget(depthImage, state, viewport);
    const { pixel } = this;
    const fragments: FragmentStage = pixel
      ? new PixelShading(pixel.shader, pixel.machine, this.varyings, { colors, depth })
      : new DepthOnly(depth);
    const bounds = boundsOf(draw, [...images, depthImage]);
    const rasterizer = new Rasterizer(state, viewport, bounds, depthImage?.format, fragments.addQuad.bind(fragments));

    const drawAll = (): void => {
      this.assemble(draw, (vertices) => {
        rasterizer.draw(vertices);
        fragments.endPrimitive(false);
      });
      fragments.endPrimitive(true);
    };
    this.vertexMachine.using(table, () => (pixel ? pixel.machine.using(table, drawAll) : drawAll()));
    return fragments.passed;
  }

  /** Shades vertices a batch at a time, across instances, and passes on each primitive as it is completed. */
  private assemble(draw: Draw<unknown>, take: (vertices: readonly Vertex[]) => void): void {
    const machine = this.vertexMachine;
    const size = CORNERS[draw.primitive];
    const { vertices, instances } = draw.count;
    const perInstance = vertices - (vertices % size);
    const total = perInstance * instances;
    const [vertexIds, instanceIds] = [machine.input('vertexId'), machine.input('instanceId')];
    const active = new LaneSet(machine.laneCount);
    let pending: Vertex[] = [];
    for (let first = 0; first < total; first += active.count) {
      active.fill(Math.min(machine.laneCount, total - first));
      for (let lane = 0; lane < active.count; lane++) {
        for (const { u32 } of vertexIds) u32[lane] = (first + lane) % perInstance;
        for (const { u32 } of instanceIds) u32[lane] = Math.floor((first + lane) / perInstance);
      }
      machine.run(active);
      for (let lane = 0; lane < active.count; lane++) {
        if (pending.push(this.varyings.vertexIn(lane)) < size) continue;
        take(pending);
        pending = [];
      }
    }
  }
}
