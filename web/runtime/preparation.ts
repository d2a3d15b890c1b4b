/** Keeps `prepared` and `diagnostics` up to date with the project as it is edited. */
import type { PreparedProject } from '../../core/compile/prepared.ts';
import { diagnosticAt, SourceError } from '../../core/ir/diagnostics.ts';
import { startOfFile } from '../../core/ir/source.ts';
import type { ProjectResource } from '../../core/project/resource-schema.ts';
import type { Project } from '../../core/project/schema.ts';
import { isCancellation, messageOf } from '../state/notices.ts';
import { getState, setState, subscribe } from '../state/store.ts';
import { runTask } from '../state/tasks.ts';
import { client } from './client.ts';
import { RETRY_MS, ServerFault } from './server.ts';

const PAUSE_IN_TYPING_MS = 250;

let timer: ReturnType<typeof setTimeout> | undefined;
/** Counts requests, so that a slow answer cannot replace a newer one. */
let latest = 0;
/** What `prepared` was made from, unless a newer version is on its way or has failed. */
let settled: Project | undefined;

async function prepare(): Promise<void> {
  const [{ project }, turn] = [getState(), latest];
  try {
    const prepared = await runTask('Compiling', () => client.prepare(project));
    if (turn !== latest) return;
    settled = project;
    setState({ prepared, diagnostics: prepared.warnings, serverFault: undefined });
  } catch (error) {
    if (turn !== latest) return;
    if (error instanceof ServerFault && error.passing) {
      setState({ serverFault: error.message });
      schedule(RETRY_MS);
      return;
    }
    const message = isCancellation(error) ? 'Compiling was cancelled. Any edit starts it again.' : messageOf(error);
    const placeless = diagnosticAt('error', startOfFile(project.files[0]?.name ?? 'project.json'), message);
    setState({ diagnostics: error instanceof SourceError ? error.diagnostics : [placeless], serverFault: undefined });
  }
}

function schedule(delay: number): void {
  latest++;
  settled = undefined;
  clearTimeout(timer);
  timer = setTimeout(prepare, delay);
}

function differsOnlyInContents(a: ProjectResource | undefined, b: ProjectResource): boolean {
  const settings = (resource: ProjectResource): string => JSON.stringify({ ...resource, contents: undefined });
  return a?.kind === 'buffer' && b.kind === 'buffer' && b.size !== undefined && settings(a) === settings(b);
}

/** A new title, or a slider's new value, needs no compiling; so sliders answer at once, even without the server. */
function patched(prepared: PreparedProject, from: Project, to: Project): PreparedProject | undefined {
  const keys = Object.keys({ ...from, ...to }) as (keyof Project)[];
  if (keys.some((key) => from[key] !== to[key] && key !== 'title' && key !== 'resources')) return undefined;
  if (from.resources === to.resources) return prepared;
  const changed = to.resources.filter((resource) => !from.resources.includes(resource));
  const { resources } = prepared.project;
  const onlyContents =
    from.resources.every((old) => to.resources.some(({ name }) => name === old.name)) &&
    changed.every((each) =>
      differsOnlyInContents(
        resources.find(({ name }) => name === each.name),
        each,
      ),
    );
  if (!onlyContents) return undefined;
  const replaced = resources.map((old) => changed.find(({ name }) => name === old.name) ?? old);
  return { ...prepared, project: { ...prepared.project, resources: replaced } };
}

export function startPreparing(): void {
  subscribe((state, before) => {
    if (state.opening !== before.opening) return schedule(0);
    if (state.project === before.project) return;
    const prepared = settled && state.prepared && patched(state.prepared, settled, state.project);
    if (!prepared) return schedule(state.project.files === before.project.files ? 0 : PAUSE_IN_TYPING_MS);
    settled = state.project;
    setState({ prepared });
  });
}
