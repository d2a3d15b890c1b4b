import type { Shader } from '../../ir/module.ts';
import { checkRays } from '../rays/ray-checks.ts';
import { checkAssertions } from './assertions.ts';
import { checkBounds } from './bounds.ts';
import { checkBarriers, checkDerivatives } from './divergence.ts';
import { checkDivision } from './division.ts';
import type { Findings } from './findings.ts';
import type { ShadowNeeds } from './layout.ts';
import { checkNan } from './nan.ts';
import { checkRaces } from './races.ts';
import { Screen } from './screen.ts';
import { checkUninitialized } from './uninitialized.ts';

/** In an order that keeps each from checking the code that another adds. */
const CHECKS = {
  bounds: checkBounds,
  division: checkDivision,
  assertions: checkAssertions,
  rays: checkRays,
  uninitialized: checkUninitialized,
  races: (shader: Shader, findings: Findings, needs: ShadowNeeds) => {
    if (['compute', 'mesh', 'amplification'].includes(shader.stage)) Object.assign(needs, checkRaces(shader, findings));
  },
  nan: checkNan,
  barriers: checkBarriers,
  derivatives: checkDerivatives,
};

export type HazardChoice =
  | true
  | {
      /** All, if absent. */
      readonly only?: readonly (keyof typeof CHECKS)[];
      /** Raises no findings, but tells whether there might be any. Not for ray-tracing shaders. */
      readonly screen?: boolean;
    };

export function checkHazards(shader: Shader, findings: Findings, choice: HazardChoice = true): ShadowNeeds {
  const { only, screen: screens } = choice === true ? {} : choice;
  const screen = screens ? new Screen(findings.table, shader.stage) : undefined;
  const needs = { sharedCells: 0, buffers: 0 };
  for (const [name, check] of Object.entries(CHECKS)) {
    if (!only || only.some((chosen) => chosen === name)) check(shader, screen ?? findings, needs);
  }
  screen?.conclude(shader);
  return needs;
}
