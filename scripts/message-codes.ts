/** Writes docs/message-codes.md from the tables in the code. Usage: npx tsx scripts/message-codes.ts */
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { DEBUG_LAYER_CODES } from '../core/frame/script/codes.ts';
import { HAZARD_CODES } from '../core/passes/hazards/codes.ts';
import { MOST_SHADOW_BYTES, SHADOW_CELL_BYTES } from '../core/passes/hazards/layout.ts';
import { MOST_BARRIER_ITERATIONS, MOST_ITERATIONS } from '../core/passes/hazards/loop-guard.ts';
import { MOST_EPOCHS } from '../core/passes/hazards/race-cells.ts';
import { RAY_CODES } from '../core/passes/rays/codes.ts';

export const PAGE = fileURLToPath(new URL('../docs/message-codes.md', import.meta.url));

const count = (value: number): string => value.toLocaleString('en-US');

function table(codes: Readonly<Record<string, { severity: string; meaning: string }>>): string {
  const rows = Object.entries(codes).map(
    ([code, { severity, meaning }]) => `| \`${code}\` | ${severity} | ${meaning} |`,
  );
  return ['| Code | Severity | Meaning |', '|---|---|---|', ...rows].join('\n');
}

export function messageCodesPage(): string {
  return `# Message codes

A frame gives one message for each code and line, with the number of \`occurrences\`. A shader's message also has
\`select\`, an invocation that raised it, ready to pass to \`trace\`. \`npx tsx scripts/message-codes.ts\` writes this page.

## Shader hazards

These need \`validate\`, except that the IDE always guards loops. They work on both engines and in every language.

${table(HAZARD_CODES)}

- An invocation's loops may go round ${count(MOST_ITERATIONS)} times in all, and a loop with a barrier in it ${count(MOST_BARRIER_ITERATIONS)} times.
- A NaN on the side of a \`select\` that is not taken is not reported. A device that assumes there are no NaNs may make none.
- Copying a struct or array that is only partly written is not an uninitialized read.
- Threads that all store the same value do not race. Buffers are checked in compute shaders, for 32- and 64-bit accesses to
  a buffer that is not in an array or a heap, unless the shader orders its workgroups with atomics and device barriers.
- Races are looked for until a thread has passed ${count(MOST_EPOCHS)} barriers, in the first ${count(MOST_SHADOW_BYTES / SHADOW_CELL_BYTES)} scalars of all workgroups' shared
  memory, and in as many words of the buffers.
- \`LOG_TRUNCATED\` (info) says that \`printf\` lines were dropped.

## The debug layer

These always appear, at the line of \`frame.js\` that caused them. See [Frames and captures](frames-and-captures.md).

${table(DEBUG_LAYER_CODES)}

## Ray tracing

These need \`validate\`, or \`device.enableRaytracingValidation()\`. See [Ray tracing](ray-tracing.md).

${table(RAY_CODES)}
`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, messageCodesPage());
