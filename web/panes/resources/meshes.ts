import { isMeshFile } from '../../../core/project/meshes.ts';
import type { ProjectResource } from '../../../core/project/resource-schema.ts';
import { putResource } from '../../state/project.ts';
import { getState, subscribe } from '../../state/store.ts';

export function meshOf(resource: ProjectResource): string | undefined {
  const contents = resource.kind === 'buffer' ? resource.contents : undefined;
  return contents && 'mesh' in contents ? contents.mesh : undefined;
}

/** Vertices and indices only make sense together, so every buffer of the mesh changes. */
export function replaceMesh(from: string, to: string): void {
  for (const each of getState().prepared?.project.resources ?? []) {
    if (each.kind !== 'buffer' || !each.contents || !('mesh' in each.contents) || each.contents.mesh !== from) continue;
    putResource({ ...each, size: undefined, contents: { ...each.contents, mesh: to } });
  }
}

/** A mesh file that joins the project takes the place of the first mesh that is drawn. */
export function drawAddedMeshes(): void {
  subscribe(({ project: { files }, prepared }, before) => {
    if (!prepared || files.length <= before.project.files.length) return;
    const added = files.slice(before.project.files.length).find(({ name }) => isMeshFile(name));
    const drawn = prepared.project.resources.map(meshOf).find((mesh) => mesh !== undefined);
    if (added && drawn !== undefined) replaceMesh(drawn, added.name);
  });
}
