/** The session routes, as `/api/v1/openapi.json` describes them. */
import type { Project } from '../../core/project/schema.ts';
import { API, post, request } from '../runtime/server.ts';
import type { SessionLink } from '../state/store.ts';
import type { View } from '../state/view-schema.ts';

export interface Snapshot {
  readonly project: Project;
  readonly view: View;
  /** A PNG, in base64. */
  readonly thumbnail?: string;
}

export interface Revision extends SessionLink {
  readonly project: Project;
  readonly view: View;
}

export interface RevisionSummary {
  readonly revision: number;
  readonly title: string | null;
  readonly createdAt: string;
  readonly thumbnailUrl: string | null;
}

export type Created = SessionLink & { readonly editToken: string };

const sessionPath = (id: string): string => `sessions/${encodeURIComponent(id)}`;

export function createSession(snapshot: Snapshot, signal: AbortSignal): Promise<Created> {
  return post('sessions', snapshot, signal);
}

export function addRevision(base: SessionLink, token: string, snapshot: Snapshot, signal: AbortSignal) {
  const body = { ...snapshot, baseRevision: base.revision };
  return request<SessionLink>(sessionPath(base.id), { method: 'PUT', body, token, signal });
}

export function forkSession({ id, revision }: SessionLink): Promise<Created> {
  return post(`${sessionPath(id)}/fork`, { revision });
}

export function deleteSession(id: string, token: string): Promise<void> {
  return request(sessionPath(id), { method: 'DELETE', token });
}

/** The newest, if `revision` is absent. */
export async function fetchRevision(id: string, revision?: number | string): Promise<Revision> {
  const path = revision === undefined ? sessionPath(id) : `${sessionPath(id)}/revisions/${revision}`;
  const [saved, { readRevision }] = await Promise.all([request<Revision>(path), import('./read-revision.ts')]);
  return readRevision(saved);
}

/** Newest first. */
export async function listRevisions(id: string, before?: number): Promise<RevisionSummary[]> {
  const query = before === undefined ? '' : `?before=${before}`;
  return (await request<{ revisions: RevisionSummary[] }>(`${sessionPath(id)}/revisions${query}`)).revisions;
}

export function thumbnailPath({ id, revision }: SessionLink): string {
  return `${API}/${sessionPath(id)}/revisions/${revision}/thumbnail.png`;
}

export function pagePath({ id, revision }: SessionLink, page: 's' | 'embed' = 's'): string {
  return `/${page}/${id}/${revision}`;
}
