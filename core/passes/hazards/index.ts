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
import { checkUninitialized } from './uninitialized.ts';

/** In an order that keeps each from checking the code that another adds. */
const BEFORE_RACES = [checkBounds, checkDivision, checkAssertions, checkRays, checkUninitialized];
const AFTER_RACES = [checkNan, checkBarriers, checkDerivatives];

export function checkHazards(shader: Shader, findings: Findings): ShadowNeeds {
  for (const check of BEFORE_RACES) check(shader, findings);
  const hasWorkgroups = ['compute', 'mesh', 'amplification'].includes(shader.stage);
  const needs = hasWorkgroups ? checkRaces(shader, findings) : { sharedCells: 0, buffers: 0 };
  for (const check of AFTER_RACES) check(shader, findings);
  return needs;
}
