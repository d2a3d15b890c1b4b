import { describe, expect, it } from 'vitest';
import { groupOf, shownAt } from '../../test/support/debugging.ts';
import { type Breaks, nextStop } from './breaks.ts';
import { historyOf } from './history.ts';
import { Navigator } from './navigation.ts';
import { partNamed, wholeOf } from './parts.ts';
import { formatWritten, lineValues } from './written.ts';

const file = 'a.hlsl';
const [timeline] = (
  await groupOf({
    [file]: `RWStructuredBuffer<float> Out;
float twice(float x) {
  float y = x * 2;
  return y;
}
[numthreads(1, 1, 1)] void main() {
  float2 sum = 0;
  for (int i = 0; i < 5; i++) {
    sum.x += twice(i); sum.y = i / 3;
  }
  float bad = sqrt(Out[0] - sum.x);
  Out[0] = bad;
}`,
  })
).lanes;
const navigator = new Navigator(timeline);
const lineAt = (step) => timeline.siteAt(step).range.line;

describe('stepping', () => {
  const [beforeCall] = timeline.index.stepsOf(timeline.steps.sites[timeline.steps.calls.indexOf(2) - 1]);

  it('goes into, over and out of a call, both ways', () => {
    const inside = navigator.into(beforeCall, 1);
    const after = navigator.over(beforeCall, 1);
    expect([beforeCall, inside, after].map(lineAt)).toEqual([9, 2, 9]);
    expect(navigator.out(inside, 1)).toBe(after);
    expect(navigator.over(after, -1)).toBe(beforeCall);
    expect(lineAt(navigator.into(after, -1))).toBe(4);
  });

  it('stays within the timeline', () => {
    expect(navigator.over(0, -1)).toBe(0);
    expect(navigator.out(0, 1)).toBe(timeline.length - 1);
  });

  it('counts one visit each time a line runs, whatever it holds', () => {
    const visits = [...navigator.visitsOf({ file, line: 9 })];
    expect(visits.map((step) => shownAt(timeline, step, 'sum'))).toEqual([
      '(0, 0)',
      '(2, 0)',
      '(6, 0)',
      '(12, 1)',
      '(20, 1)',
    ]);
    expect(navigator.toLine(visits[1], { file, line: 9 })).toBe(visits[2]);
    expect(navigator.toLine(0, { file, line: 1 })).toBeUndefined();
  });

  it('gives each line the values that it last wrote', () => {
    const lines = lineValues(timeline, navigator.visitsOf({ file, line: 9 })[2], file);
    const shown = Object.fromEntries(lines.map(({ line, written }) => [line, formatWritten(written, {})]));
    expect(shown).toEqual({
      2: 'x = 2',
      3: 'y = 4',
      4: 'return = 4',
      7: 'sum = (0, 0)',
      8: 'i = 2',
      9: 'sum = (6, 0)',
    });
  });

  it('samples the history of a part', () => {
    const part = partNamed(
      wholeOf(
        timeline.map,
        timeline.map.variables.findIndex(({ name }) => name === 'sum'),
      ),
      'sum.x',
    );
    const { writeCount, samples } = historyOf(timeline, part, 3);
    expect([writeCount, ...samples.map(({ cell }) => cell.value)]).toEqual([6, 0, 6, 20]);
  });
});

describe('running', () => {
  function stops(breaks: Partial<Breaks>, text: string, direction: 1 | -1 = 1): string[] {
    const found: string[] = [];
    for (let step = direction > 0 ? -1 : timeline.length; ; ) {
      const stop = nextStop(navigator, { breakpoints: [], ...breaks }, step, direction);
      if (!stop) return found;
      step = stop.step;
      found.push(text ? shownAt(timeline, step, text) : stop.reason);
    }
  }

  it('stops at breakpoints in both directions, unless they are disabled', () => {
    const breakpoints = [
      { file, line: 3 },
      { file, line: 7, disabled: true },
    ];
    expect(stops({ breakpoints }, 'y')).toEqual(['0', '2', '4', '6', '8']);
    expect(stops({ breakpoints }, 'y', -1)).toEqual(['8', '6', '4', '2', '0']);
  });

  it('counts only the hits that meet the condition', () => {
    expect(stops({ breakpoints: [{ file, line: 9, condition: 'i % 2 == 0' }] }, 'i')).toEqual(['0', '2', '4']);
    expect(stops({ breakpoints: [{ file, line: 9, condition: 'i % 2 == 0', hitCount: 2 }] }, 'i', -1)).toEqual(['2']);
  });

  it('stops and says so when a condition makes no sense', () => {
    expect(stops({ breakpoints: [{ file, line: 11, condition: 'nope' }] }, '')).toEqual([
      "The condition failed: 'nope' is not in scope here",
    ]);
  });

  it('stops where a part changes, and not where it is only written', () => {
    expect(stops({ breakOnChange: ['sum.y'] }, '')).toEqual(['sum.y changed to 0', 'sum.y changed to 1']);
  });

  it('stops at the first NaN', () => {
    expect(stops({ breakOnNonFinite: true }, '')).toEqual(['bad is NaN']);
  });
});
