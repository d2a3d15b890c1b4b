/** Usage: npm run bench [-- SECTION [WORKLOAD]], where each is a regular expression. See docs/performance.md. */
import os from 'node:os';
import { type Figure, type Goal, quantile, rounded, type Section } from './measure.ts';

const SECTIONS: Record<string, () => Promise<Section>> = {
  generated: async () => (await import('./gpu.ts')).generatedCode,
  trace: async () => (await import('./gpu.ts')).tracing,
  pix: async () => (await import('./gpu.ts')).againstPix,
  pick: async () => (await import('./gpu.ts')).picking,
  checks: async () => (await import('./gpu.ts')).checking,
  rays: async () => (await import('./rays.ts')).rayTracing,
  cpu: async () => (await import('./cpu-engine.ts')).cpuEngine,
  parse: async () => (await import('./wgsl-parser.ts')).wgslParsing,
  compile: async () => (await import('./hlsl-compile.ts')).hlslCompiling,
  long: async () => (await import('./long-traces.ts')).longTraces,
  page: async () => (await import('./first-picture.ts')).firstPicture,
};

const meets = (value: number, goal: Goal): boolean => ('atMost' in goal ? value <= goal.atMost : value >= goal.atLeast);

function cellsOf({ what, workload, samples, goal, note = '' }: Figure): string[] {
  if (!samples.length) return [what, workload, '', '', '', note];
  const [low, median, high] = [0.25, 0.5, 0.75].map((part) => quantile(samples, part));
  const spread = samples.length > 1 ? `${rounded(low)} to ${rounded(high)}` : '';
  const bound = goal && ('atMost' in goal ? `≤ ${goal.atMost}` : `≥ ${goal.atLeast}`);
  const verdict = goal ? `${bound} ${meets(median, goal) ? 'holds' : 'MISSED'}` : '';
  return [what, workload, rounded(median), spread, verdict, note];
}

const COLUMNS = { What: 44, Workload: 26, Median: 7, Quartiles: 18, Goal: 14, Amounts: 0 };

function printRow(cells: readonly string[]): void {
  const padded = Object.values(COLUMNS).map((width, at) => cells[at].padEnd(width));
  console.log(padded.join(' ').trimEnd());
}

const [sectionPattern, workloadPattern] = [2, 3].map((at) => new RegExp(process.argv[at] ?? '', 'i'));
const chosen = Object.entries(SECTIONS).filter(([name]) => sectionPattern.test(name));
if (!chosen.length) {
  console.error(`No section matches '${process.argv[2]}'. There are: ${Object.keys(SECTIONS).join(', ')}.`);
  process.exit(2);
}

const machine = `${os.availableParallelism()} cores of ${os.cpus()[0]?.model}`;
console.log(`${machine}, load ${rounded(os.loadavg()[0])}, Node ${process.version}\n`);
printRow(Object.keys(COLUMNS));
const verdicts: boolean[] = [];
for (const [name, load] of chosen) {
  console.log(`\n[${name}]`);
  for await (const figure of (await load())((workload) => workloadPattern.test(workload))) {
    printRow(cellsOf(figure));
    if (figure.goal) verdicts.push(meets(quantile(figure.samples, 0.5), figure.goal));
  }
}
console.log(`\n${verdicts.filter(Boolean).length} of ${verdicts.length} goals hold.`);
// An open device keeps Node running.
process.exit();
