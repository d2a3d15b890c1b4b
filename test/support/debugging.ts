/** For tests: small shaders, recorded and ready to be stepped. */

import { withFrame } from '../../core/api/frames.ts';
import { Names, type Surroundings, watch } from '../../core/debug/environment.ts';
import { formatValue } from '../../core/debug/format.ts';
import { Group } from '../../core/debug/group.ts';
import { type Timeline, timelinesOf } from '../../core/debug/timeline.ts';
import { type Answers, answer, type Question, type QuestionKind } from '../../core/frame/inquiries/index.ts';
import type { Project } from '../../core/project/schema.ts';
import { playerOn, projectOf } from './projects.ts';

type EngineName = 'cpu' | 'webgpu';

export const thread = (x: number) => ({ stage: 'compute', thread: [x, 0, 0] }) as const;

export async function ask<Kind extends QuestionKind>(
  engine: EngineName,
  project: Project,
  question: Question<Kind>,
): Promise<Answers[Kind]> {
  return withFrame(await playerOn(engine, project), {}, { loopGuard: true }, (frame) => answer(frame, question));
}

/** The first `lanes` threads of a compute shader, in order. */
export async function groupOf(files: Record<string, string>, lanes = 1, engine: EngineName = 'cpu'): Promise<Group> {
  const recording = await ask(engine, projectOf(files), {
    kind: 'trace',
    select: thread(0),
    around: [lanes, 1, 1],
    explain: true,
  });
  const timelines = recording ? timelinesOf(recording) : [];
  return new Group(timelines.sort((a, b) => (a.steps.identity?.[0] ?? 0) - (b.steps.identity?.[0] ?? 0)));
}

export function shownAt(timeline: Timeline, step: number, text: string, surroundings?: Surroundings): string {
  const value = watch(
    text,
    new Names(timeline.map, timeline.siteAt(step).scope, surroundings).at(timeline.stateAt(step)),
  );
  return typeof value === 'string' ? value : formatValue(value);
}
