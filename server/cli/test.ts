import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { SetupError } from '../faults.ts';
import { perform } from '../perform.ts';
import { EXIT, type ExitCode, failureOf, print, printJson } from './output.ts';
import { loadProject } from './project.ts';
import type { RunOptions } from './run.ts';
import { findingLines, succeeded } from './verdict.ts';

interface TestCase {
  readonly name: string;
  readonly files: readonly string[];
}

interface TestResult {
  readonly name: string;
  readonly passed: boolean;
  readonly findings: readonly string[];
}

const SELF_CONTAINED = /\.(test|json)$/i;
/** Narrower, since a folder may hold JSON that is no project. */
const FOUND_BY_SEARCH = /\.(test|shaderscope\.json)$/i;
const PIPELINE = /^pipeline\.ya?ml$/i;
const PART_OF_PIPELINE = /\.(hlsl|wgsl|ll|dxil|cso)$|^frame\.js$/i;

const alone = (file: string): TestCase => ({ name: file, files: [file] });

function casesUnder(folder: string): TestCase[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  const matching = (pattern: RegExp, directories = false) =>
    entries
      .filter((entry) => entry.isDirectory() === directories && pattern.test(entry.name))
      .map((entry) => path.join(folder, entry.name));
  return [
    ...matching(PIPELINE).map((pipeline) => ({ name: folder, files: [...matching(PART_OF_PIPELINE), pipeline] })),
    ...matching(FOUND_BY_SEARCH).map(alone),
    ...matching(/^(?!\.|node_modules$)/, true).flatMap(casesUnder),
  ];
}

/** Whatever is neither a folder nor a whole test belongs to one more case, as the arguments of `run` do. */
function casesOf(paths: readonly string[]): TestCase[] {
  const cases: TestCase[] = [];
  const loose: string[] = [];
  for (const entry of paths) {
    const stats = statSync(entry, { throwIfNoEntry: false });
    if (!stats) throw new SetupError(`There is no file or folder ${entry}.`);
    if (stats.isDirectory()) cases.push(...casesUnder(entry));
    else if (SELF_CONTAINED.test(entry)) cases.push(alone(entry));
    else loose.push(entry);
  }
  if (loose.length > 0) cases.push({ name: loose[0], files: loose });
  if (cases.length > 0) return cases;
  throw new SetupError(`Found no .test file, .shaderscope.json or pipeline.yaml under ${paths.join(', ')}.`);
}

async function resultOf({ name, files }: TestCase, options: RunOptions): Promise<TestResult> {
  const { validate, frames } = options;
  try {
    const reply = await perform('run', { project: loadProject(files, options), validate, frames });
    if (reply.expectations.length > 0 || validate)
      return { name, passed: succeeded(reply), findings: findingLines(reply) };
    return { name, passed: false, findings: ['error: nothing to check. Give it Results, or pass --validate.'] };
  } catch (error) {
    return { name, passed: false, findings: failureOf(error).lines };
  }
}

export async function testCommand(paths: string[], options: RunOptions): Promise<ExitCode> {
  const tests: TestResult[] = [];
  for (const testCase of casesOf(paths)) {
    const result = await resultOf(testCase, options);
    tests.push(result);
    if (!options.json) print([`${result.passed ? 'PASS' : 'FAIL'} ${result.name}`, ...result.findings]);
  }
  const passed = tests.filter((result) => result.passed).length;
  const failed = tests.length - passed;
  if (options.json) printJson({ passed, failed, tests });
  else print([`${passed} passed, ${failed} failed`]);
  return failed === 0 ? EXIT.success : EXIT.fault;
}
