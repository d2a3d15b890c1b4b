import { RAY_STAGES } from '../../../core/ir/module.ts';
import { type SelectedStage, type Selection, selectionOf } from '../../../core/passes/trace/selection.ts';
import type { Pipeline } from '../../../core/project/pipeline-schema.ts';

const PICKED_BY_POSITION: readonly SelectedStage[] = ['pixel', 'ray', 'compute'];

function stageOf({ shaders, graphics }: Pipeline): SelectedStage {
  if (graphics) return 'pixel';
  return shaders.some(({ stage }) => (RAY_STAGES as readonly string[]).includes(stage)) ? 'ray' : 'compute';
}

/** What a click on a texture means: the pixel, or the thread or ray of the same coordinates if that is what wrote it. */
export function selectionAt(
  pipelines: readonly Pipeline[],
  texture: string | undefined,
  x: number,
  y: number,
): Selection {
  const writes = ({ graphics, bindings }: Pipeline): boolean =>
    graphics?.targets.some((name) => name === texture) ||
    bindings.some(({ resource, access }) => resource === texture && access === 'write');
  const writer = pipelines.findLast(writes);
  const stages = (writer ? [writer] : pipelines).map(stageOf);
  return selectionOf(PICKED_BY_POSITION.find((stage) => stages.includes(stage)) ?? 'pixel', [x, y, 0]);
}

/** Where to mark a selection on the picture. */
export function positionOf(selection: Selection | undefined): readonly number[] | undefined {
  if (selection?.stage === 'compute') return selection.thread;
  if (selection?.stage === 'ray') return selection.launch;
  return selection?.stage === 'pixel' ? selection.pixel : undefined;
}
