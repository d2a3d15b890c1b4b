import { describe, expect, test } from 'vitest';
import { times } from './choices.ts';
import { differences, PROGRAMS_PER_MODULE } from './compare.ts';
import { DIALECTS } from './dialects.ts';

const PROGRAMS_PER_LANGUAGE = 100;
/** A software driver takes several times as long to compile a traced shader. */
const TRACED_PER_LANGUAGE = 6;

describe.each(DIALECTS)('random $name programs', (dialect) => {
  const firstSeeds = times(PROGRAMS_PER_LANGUAGE / PROGRAMS_PER_MODULE, (module) => module * PROGRAMS_PER_MODULE);

  test.each(firstSeeds)('give the same values however they are run, from seed %i', async (first) => {
    const seeds = times(PROGRAMS_PER_MODULE, (at) => first + at);
    expect(await differences(dialect, seeds, first < TRACED_PER_LANGUAGE)).toEqual([]);
  });
});
