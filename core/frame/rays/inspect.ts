/** What the ray debugger shows. It comes from one more run of the event, on the engine that ran the frame. */

import type { ProgramInfo } from '../../compile/program.ts';
import { elementAt, type Slot } from '../../ir/slots.ts';
import { LOG_WORDS, RAY_LOG, RAY_LOG_SETTINGS } from '../../passes/rays/log-layout.ts';
import { identityOf, type Selection } from '../../passes/trace/selection.ts';
import { wordsOfBytes } from '../../project/bytes.ts';
import type { EventCommand } from '../commands.ts';
import type { Probe } from '../execute/context.ts';
import { bufferView, constantsView } from '../execute/views.ts';
import type { PlayedFrame } from '../player.ts';
import type { ResourceSet } from '../resource-set.ts';
import { Rows } from './hierarchy.ts';
import { outlineOf, type SceneOutline } from './outline.ts';
import { decodeRayLog, type LoggedRay } from './ray-tree.ts';

/** Plain JSON. */
export interface RayInspection {
  readonly rays: readonly LoggedRay[];
  readonly truncated: boolean;
  /** One for each structure that the event's shaders name. */
  readonly scenes: readonly SceneOutline[];
  /** The traversal steps of every invocation, by the first two numbers of its identity. */
  readonly cost: { readonly width: number; readonly height: number; readonly steps: readonly number[] };
}

const LARGEST_GRID = 2048;

function gridOf(command: EventCommand, { plan }: ProgramInfo, resources: ResourceSet): readonly number[] {
  if (command.kind === 'dispatchRays') return command.size;
  if (command.kind === 'dispatch')
    return command.groups.map((groups, axis) => groups * (plan.kind === 'compute' ? plan.workgroupSize[axis] : 1));
  const target = command.targets.at(0) ?? command.depth;
  const { width = 0, height = 0 } = target ? resources.texture(target.resource).description : {};
  return [width, height];
}

async function scenesOf(
  { bindings }: EventCommand,
  { uses }: ProgramInfo,
  resources: ResourceSet,
): Promise<SceneOutline[]> {
  const structures = uses.filter(({ shape }) => shape.kind === 'accelerationStructure');
  const names = Object.entries(bindings).flatMap(([slot, bound]) =>
    'resource' in bound && structures.some(({ point, count }) => elementAt(point, count, slot as Slot) !== undefined)
      ? [bound.resource]
      : [],
  );
  const scenes: SceneOutline[] = [];
  for (const name of new Set(names)) {
    if (resources.declaration(name).kind === 'topLevel')
      scenes.push(outlineOf(new Rows(wordsOfBytes(await resources.read(name)))));
  }
  return scenes;
}

export async function inspectRays(
  { replay }: Pick<PlayedFrame, 'replay'>,
  selection: Selection,
): Promise<RayInspection> {
  let inspection: RayInspection = { rays: [], truncated: false, scenes: [], cost: { width: 0, height: 0, steps: [] } };
  const probe: Probe = {
    instruments: { rayLog: selection.stage },
    attach(info, command, _event, { resources }) {
      const { engine } = resources;
      const [width, height] = gridOf(command, info, resources).map((size) => Math.min(size, LARGEST_GRID));
      const log = engine.createBuffer((LOG_WORDS + width * height) * 4);
      const collect = async (): Promise<void> => {
        const words = wordsOfBytes(await engine.read(log).finally(() => engine.destroy(log)));
        const cost = { width, height, steps: Array.from(words.subarray(LOG_WORDS)) };
        inspection = {
          ...decodeRayLog(info.rayLog ?? [], words),
          scenes: await scenesOf(command, info, resources),
          cost,
        };
      };
      const settings = constantsView([...identityOf(selection), width, height]);
      return { tools: { [RAY_LOG]: bufferView(log), [RAY_LOG_SETTINGS]: settings }, collect };
    },
  };
  const event = replay.eventOf(selection);
  if (event !== undefined) await replay.probe(event, [probe]);
  return inspection;
}
