/** What the address bar and the tab's history entry say about the open project. */
import type { State } from '../state/store.ts';
import { pagePath } from './routes.ts';

export const EMBEDDED = location.pathname.startsWith('/embed/');

export interface Address {
  readonly link?: { readonly id: string; readonly revision?: string };
  readonly example?: string;
  /** The unsaved work that this tab had before it was reloaded. */
  readonly draft?: string;
}

export function readAddress(): Address {
  const [, id, revision] = /^\/(?:s|embed)\/([^/]*)(?:\/([^/]+))?/.exec(location.pathname) ?? [];
  return {
    link: id === undefined ? undefined : { id, revision },
    example: new URLSearchParams(location.search).get('example') ?? undefined,
    draft: history.state?.draft,
  };
}

export function writeAddress({ session, example }: Pick<State, 'session' | 'example'>, draft?: string): void {
  const path = session ? pagePath(session) : example ? `/?${new URLSearchParams({ example })}` : '/';
  const unchanged = path === location.pathname + location.search && draft === history.state?.draft;
  if (!unchanged) history.replaceState({ draft }, '', path);
}
