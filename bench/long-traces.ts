/** How recording, holding and seeking in a trace grow with its length. */
import assert from 'node:assert';
import { recordFrames } from '../core/api/frames.ts';
import { localPlayer } from '../core/api/index.ts';
import { type Timeline, timelinesOf } from '../core/debug/timeline.ts';
import { Project } from '../core/project/schema.ts';
import { race, type Section, sizeRatio, TENFOLD, timeRatio, weigh } from './measure.ts';

const STEPS_PER_TURN = 5;
const SEEKS = 2000;

const orbit = (turns: number): string => `
RWStructuredBuffer<float3> result;
[numthreads(1, 1, 1)]
void main() {
  float3 position = float3(1, 0, 0), velocity = float3(0, 1, 0.1);
  float visits[16] = (float[16])0;
  for (uint turn = 0; turn < ${turns}; turn++) {
    velocity -= 0.01 * normalize(position);
    position += 0.01 * velocity;
    visits[turn % 16] += length(position);
  }
  result[0] = position * visits[3];
}`;

/** Compiles once. Each call records on the CPU engine, decodes, and seeks to the end, which makes every checkpoint. */
function tracer(steps: number) {
  const files = [{ name: 'orbit.hlsl', text: orbit(steps / STEPS_PER_TURN) }];
  const player = localPlayer(Project.parse({ version: 1, files }));
  return async () => {
    const recording = await recordFrames(player, { select: { stage: 'compute', thread: [0, 0, 0] } });
    assert(recording && !recording.truncated);
    const [timeline] = timelinesOf(recording);
    assert(Math.abs(timeline.length - steps) < 10, `${timeline.length} steps, not ${steps}`);
    timeline.stateAt(timeline.length - 1);
    return { recording, timeline, index: timeline.index };
  };
}

function seekAbout(timeline: Timeline): void {
  for (let seek = 0; seek < SEEKS; seek++) {
    const step = Math.floor(((seek * Math.SQRT2) % 1) * timeline.length);
    assert(timeline.stateAt(step).stack.length === 1);
  }
}

export const longTraces: Section = async function* () {
  const [short, usual, million] = [1e4, 1e5, 1e6].map(tracer);
  const times = await race({ usual, million }, { warmUps: 1, rounds: 5 });
  const workload = '1,000,000 steps';
  yield { what: 'Ten times the trace, time', workload, ...timeRatio(times.million, times.usual), goal: TENFOLD };
  const bytes = await weigh(million);
  yield { what: 'Ten times the trace, memory', workload, ...sizeRatio(bytes, await weigh(usual, 4)), goal: TENFOLD };
  yield { what: 'Records and timeline, MB', workload, samples: [bytes / 1e6], goal: { atMost: 64 } };

  const [near, far] = [(await short()).timeline, (await million()).timeline];
  const seeks = await race({ near: () => seekAbout(near), far: () => seekAbout(far) });
  const [farEach, nearEach] = [seeks.far, seeks.near].map((samples) => samples.map((time) => time / SEEKS));
  yield { what: 'A seek / one in 10,000 steps', workload, ...timeRatio(farEach, nearEach), goal: { atMost: 2 } };
};
