/** The state of a draw or dispatch, as captions and values. */
import type { BlendEquation } from '../../../core/engines/state.ts';
import type { EventCommand } from '../../../core/frame/commands.ts';
import type { Pipeline } from '../../../core/project/pipeline-schema.ts';
import { formatChannel } from '../../memory/grid.ts';

export type StateField = readonly [caption: string, value: string];

const equationText = ({ source, destination, operation }: BlendEquation): string =>
  `${operation}(${source}, ${destination})`;

/** Root constants have no types here, so a word is shown as whichever of an integer and a float is the likelier. */
function wordText(word: number): string {
  const [float] = new Float32Array(Uint32Array.of(word).buffer);
  return Math.abs(float) > 1e-9 && Math.abs(float) < 1e9 ? formatChannel(float) : String(word | 0);
}

function launchFields(command: EventCommand): StateField[] {
  if (command.kind === 'dispatchRays') return [['Rays', command.size.join(' × ')]];
  if (command.kind !== 'draw') return [['Workgroups', command.groups.join(' × ')]];
  const { topology, count, instances, indexBuffer, firstIndex = 0, firstVertex = 0, firstInstance = 0 } = command;
  return [
    ['Topology', topology],
    indexBuffer
      ? ['Indices', `${count} ${indexBuffer.format} from ${firstIndex}, base vertex ${firstVertex}`]
      : ['Vertices', `${count} from ${firstVertex}`],
    ['Instances', `${instances} from ${firstInstance}`],
  ];
}

function rasterFields(command: EventCommand, { graphics }: Pipeline): StateField[] {
  if (!graphics || !('targets' in command)) return [];
  const { viewport, scissor, depth, targets, blendConstant } = command;
  const {
    cull,
    frontFace,
    depthCompare,
    depthWrite,
    depthBias = 0,
    depthBiasSlope = 0,
    targets: blends,
  } = graphics.state;
  const area = (rectangle: typeof scissor): string =>
    rectangle ? `${rectangle.width} × ${rectangle.height} at ${rectangle.x}, ${rectangle.y}` : 'the whole target';
  const bias = depthBias || depthBiasSlope ? `, bias ${depthBias} + ${depthBiasSlope} × slope` : '';
  return [
    ...graphics.attributes.map(
      ({ semantic, format, slot, offset }): StateField => [semantic, `${format}, buffer ${slot} + ${offset}`],
    ),
    ['Viewport', `${area(viewport)}${viewport ? `, depth ${viewport.minDepth} to ${viewport.maxDepth}` : ''}`],
    ['Scissor', area(scissor)],
    ['Culling', `${cull}; the front is ${frontFace === 'cw' ? 'clockwise' : 'counter-clockwise'}`],
    ['Depth', depth ? `${depthCompare}, ${depthWrite ? 'written' : 'read only'}${bias}` : 'no buffer'],
    ...targets.map((_, at): StateField => {
      const { blend, writeMask = 15 } = blends.at(at) ?? {};
      const channels = [...'RGBA'].filter((_, bit) => writeMask & (1 << bit)).join('') || 'nothing';
      return [
        `Target ${at}`,
        `writes ${channels}, ${blend ? `colour ${equationText(blend.color)}, alpha ${equationText(blend.alpha)}` : 'no blending'}`,
      ];
    }),
    ...(blendConstant ? [['Blend factor', blendConstant.join(', ')] as const] : []),
  ];
}

export function stateFields(command: EventCommand, pipeline: Pipeline): StateField[] {
  const constants = Object.entries(command.bindings).flatMap(([slot, bound]): StateField[] =>
    'words' in bound ? [[`Constants ${slot.replace(' space0', '')}`, bound.words.map(wordText).join(', ')]] : [],
  );
  return [...launchFields(command), ...constants, ...rasterFields(command, pipeline)];
}
