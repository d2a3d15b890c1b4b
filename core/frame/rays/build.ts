/** The commands that make acceleration structures. They are built on the host, so both engines walk the same bytes. */
import { RAY_CODES } from '../../passes/rays/codes.ts';
import { HEADER } from '../../passes/rays/layout.ts';
import { wordsOfBytes } from '../../project/bytes.ts';
import { FRAME_SCRIPT } from '../../project/files.ts';
import type { BottomLevelResource, ProjectResource, TopLevelResource } from '../../project/resource-schema.ts';
import type { Project } from '../../project/schema.ts';
import type { Context } from '../execute/context.ts';
import { bottomLevelLeaves, buffersOf } from './bottom-level.ts';
import { type Complain, checkOverlap } from './build-checks.ts';
import { buildTree, type Leaves, Rows, refit } from './hierarchy.ts';
import { topLevelLeaves, withBottomLevels } from './top-level.ts';

/** D3D12_RAYTRACING_ACCELERATION_STRUCTURE_BUILD_FLAG_ALLOW_UPDATE */
export const ALLOW_UPDATE = 0x1;

export interface BuildCommand {
  readonly kind: 'buildStructure';
  readonly structure: BottomLevelResource | TopLevelResource;
  /** D3D12's build flags, less PERFORM_UPDATE. */
  readonly flags?: number;
  /** Makes this a refit of the structure of that name. */
  readonly source?: string;
  /** Makes it a copy of `source` instead. */
  readonly copies?: boolean;
  readonly line?: number;
}

/** The project's own structures, which are built before its first frame. */
export function structureBuilds({ resources }: Project): BuildCommand[] {
  return (['bottomLevel', 'topLevel'] as const).flatMap((kind) =>
    resources.flatMap((structure): BuildCommand[] =>
      structure.kind === kind
        ? [{ kind: 'buildStructure', structure: structure as BuildCommand['structure'], flags: ALLOW_UPDATE }]
        : [],
    ),
  );
}

/** Whether a change to this resource calls for those builds again. */
export function shapesStructures({ resources }: Project, { kind, name }: ProjectResource): boolean {
  const feeds = (other: ProjectResource): boolean => other.kind === 'bottomLevel' && buffersOf(other).includes(name);
  return kind === 'bottomLevel' || kind === 'topLevel' || resources.some(feeds);
}

const LEVELS = { bottomLevel: 1, topLevel: 2 } as const;

async function readStructure(
  { resources }: Context,
  name: string,
  kind: keyof typeof LEVELS,
  complain: Complain,
): Promise<Rows | undefined> {
  const isBuilt = resources.has(name) && resources.declaration(name).kind === kind && resources.members(name).length;
  const rows = isBuilt ? new Rows(wordsOfBytes(await resources.read(name))) : undefined;
  if (rows?.words[HEADER.level] === LEVELS[kind]) return rows;
  const level = kind === 'topLevel' ? 'top-level' : 'bottom-level';
  complain('INCOMPLETE_SOURCE_ACCELERATION_STRUCTURE', `'${name}' has not been built as a ${level} structure`);
  return undefined;
}

async function treeFor(context: Context, command: BuildCommand, leaves: Leaves, complain: Complain): Promise<Rows> {
  const { structure, source, flags = 0 } = command;
  const count = leaves.boxes.length / 6;
  const old = source === undefined ? undefined : await readStructure(context, source, structure.kind, complain);
  const fits =
    old?.words[HEADER.primitives] === count &&
    [...old.records()].every((row) => !old.tagAt(row) || leaves.itemAt(old, row) < count);
  if (old && (!fits || old.words[HEADER.flags] !== flags || !(flags & ALLOW_UPDATE))) {
    const what = fits
      ? 'the flags of the build that it updates, which must include ALLOW_UPDATE'
      : 'the number of primitives';
    complain('BUILD_FLAGS_CHANGED', `a refit must keep ${what}`, { flags, expected: old.words[HEADER.flags] });
  }
  if (old && fits) refit(old, leaves);
  const rows = old && fits ? old : buildTree(leaves);
  rows.words.set([flags, LEVELS[structure.kind], count], HEADER.flags);
  checkOverlap(rows, leaves, structure.kind === 'topLevel' ? 'instances' : 'primitives', complain);
  return rows;
}

async function build(context: Context, command: BuildCommand, complain: Complain): Promise<Rows> {
  const { structure, source, copies } = command;
  if (copies && source !== undefined)
    return (
      (await readStructure(context, source, structure.kind, complain)) ?? new Rows(new Uint32Array(HEADER.rows * 4))
    );
  if (structure.kind === 'bottomLevel') {
    const buffers = new Map<string, Uint8Array>();
    for (const name of new Set(buffersOf(structure)))
      buffers.set(name, await context.resources.engine.read(context.resources.buffer(name)));
    const leaves = bottomLevelLeaves(structure, (name) => buffers.get(name) as Uint8Array, complain);
    return (await treeFor(context, command, leaves, complain)).followedBy(leaves.micromaps);
  }
  const structures = new Map<string, Rows>();
  for (const name of new Set(structure.instances.flatMap((instance) => instance.structure ?? []))) {
    const rows = await readStructure(context, name, 'bottomLevel', complain);
    if (rows) structures.set(name, rows);
  }
  return withBottomLevels(
    await treeFor(context, command, topLevelLeaves(structure, structures, complain), complain),
    structure,
    structures,
  );
}

/** Reports the faults of a build, if validation is on. */
export function complainer(
  { report, probes }: Pick<Context, 'report' | 'probes'>,
  { structure, line }: BuildCommand,
): Complain {
  const validates = probes.some(({ instruments }) => instruments.hazards || instruments.rayChecks);
  let hasComplained = false;
  return (code, text, details) => {
    const { severity } = RAY_CODES[code];
    // A warning after another fault is most likely its symptom: a flat transform makes degenerate triangles, say.
    if (!validates || (hasComplained && severity === 'warning')) return;
    hasComplained = true;
    const place = line ? { file: FRAME_SCRIPT, line } : {};
    report.add({
      code,
      severity,
      text: `In '${structure.name}', ${text}.`,
      ...place,
      details: { structure: structure.name, ...details },
    });
  };
}

export function readByBuild({ structure, source }: BuildCommand): string[] {
  const inputs =
    structure.kind === 'bottomLevel'
      ? buffersOf(structure)
      : structure.instances.flatMap((each) => each.structure ?? []);
  return [...new Set(source === undefined ? inputs : [source, ...inputs])];
}

export async function executeBuild(context: Context, command: BuildCommand): Promise<void> {
  const { resources } = context;
  const { structure } = command;
  const { words } = await build(context, command, complainer(context, command));
  const buffer = resources.engine.createBuffer(words.byteLength);
  resources.engine.write(buffer, new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
  resources.put(structure, [buffer]);
}
