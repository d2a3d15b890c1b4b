/** Everything that a frame did to one texel of a render target. */
import type { Cell } from '../../debug/cell.ts';
import { type Timeline, timelinesOf } from '../../debug/timeline.ts';
import { COMPARE } from '../../engines/comparisons.ts';
import { levelSize, type RasterState, subresourceOffset } from '../../engines/state.ts';
import { type Format, formatNamed, readTexel, writeTexel } from '../../ir/formats.ts';
import { FRAGMENT_DEPTH, fragmentTarget } from '../../passes/trace/layout.ts';
import { viewOf } from '../../project/bytes.ts';
import { type Command, isEvent, type Rasterized, type Subresource } from '../commands.ts';
import type { PlayedFrame } from '../player.ts';
import type { ResourceSet } from '../resource-set.ts';
import { touchedBy } from '../touched.ts';

/** As text, since JSON has no NaN. */
export type Color = readonly string[];

export interface Fragment {
  /** As the shader gave it, before blending. Absent if it gave none. */
  readonly color?: Color;
  readonly depth: number;
  /** What it was tested against. */
  readonly storedDepth?: number;
  readonly fate: 'passed' | 'discarded' | 'failedDepth';
}

export interface PixelEvent {
  readonly kind: Command['kind'];
  /** For a draw or dispatch. */
  readonly event?: number;
  readonly pipeline?: string;
  /** In the order of the event's invocations for this pixel. */
  readonly fragments: readonly Fragment[];
  readonly after: Color;
}

type Pixel = readonly [number, number];

async function texelOf(resources: ResourceSet, { resource, level = 0, layer = 0 }: Subresource, [x, y]: Pixel) {
  const texture = resources.texture(resource);
  const format = formatNamed(texture.description.format);
  const [width, height] = levelSize(texture.description, level);
  if (x >= width || y >= height) return undefined;
  const offset = subresourceOffset(texture.description, layer, level) + (y * width + x) * format.bytes;
  return { format, texel: readTexel(format, viewOf(await resources.engine.read(texture)), offset) };
}

function asStored(format: Format, depth: number): number {
  const view = new DataView(new ArrayBuffer(format.bytes));
  writeTexel(format, view, 0, [depth]);
  return readTexel(format, view, 0)[0];
}

/** Runs the depth test over the fragments in turn, since no device tells how it went. */
function fragmentsOf(
  timelines: readonly Timeline[],
  target: number,
  state: RasterState | undefined,
  before: Awaited<ReturnType<typeof texelOf>>,
): Fragment[] {
  let stored = before?.texel[0];
  return timelines.map((timeline) => {
    const { globals } = timeline.stateAt(timeline.length - 1);
    const shown = (name: string): Cell | undefined => globals.find(({ variable }) => variable.name === name)?.cell;
    const depth = Math.min(Math.max(Number(shown(FRAGMENT_DEPTH)?.scalar(0)) || 0, 0), 1);
    if (timeline.steps.sites.some((site) => timeline.map.sites[site].kind === 'discard'))
      return { depth, fate: 'discarded' };
    const given = { color: shown(fragmentTarget(target))?.scalars.map(String), depth, storedDepth: stored };
    if (!before || !state || stored === undefined) return { ...given, fate: 'passed' };
    const tested = asStored(before.format, depth);
    if (!COMPARE[state.depthCompare](tested, stored)) return { ...given, fate: 'failedDepth' };
    if (state.depthWrite) stored = tested;
    return { ...given, fate: 'passed' };
  });
}

async function drawnBy(
  frame: PlayedFrame,
  command: Command & Rasterized,
  target: number,
  pixel: Pixel,
): Promise<Fragment[]> {
  const { replay, commands, pipelines } = frame;
  const select = { stage: 'pixel', pixel, event: (replay.events as readonly Command[]).indexOf(command) } as const;
  const recording = await replay.trace(select, { fragments: true });
  const timelines = recording ? timelinesOf(recording) : [];
  if (timelines.length === 0) return [];
  const depth = command.depth && (await texelOf(await replay.before(commands.indexOf(command)), command.depth, pixel));
  return fragmentsOf(
    timelines,
    target,
    pipelines.find(({ name }) => name === command.pipeline)?.graphics?.state,
    depth,
  );
}

/** Of the texture's first level and layer. A draw that does not reach the pixel is left out. */
export async function pixelHistory(frame: PlayedFrame, texture: string, pixel: Pixel): Promise<PixelEvent[]> {
  const { replay, commands, programs, resources } = frame;
  const events: PixelEvent[] = [];
  const isShown = ({ resource, level, layer }: Subresource): boolean => resource === texture && !level && !layer;
  for (const [position, command] of commands.entries()) {
    const touches = await touchedBy({ ...programs, resources }, command);
    if (!touches.some(({ resource, written }) => written && resource === texture)) continue;
    const target = 'targets' in command ? command.targets.findIndex(isShown) : -1;
    const fragments = 'targets' in command ? await drawnBy(frame, command, target, pixel) : [];
    if ('targets' in command && fragments.length === 0) continue;
    const after = await texelOf(await replay.before(position + 1), { resource: texture }, pixel);
    const shaded = isEvent(command) && { event: replay.events.indexOf(command), pipeline: command.pipeline };
    if (after) events.push({ kind: command.kind, ...shaded, fragments, after: after.texel.map(String) });
  }
  return events;
}
