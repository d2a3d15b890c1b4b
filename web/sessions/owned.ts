/** The sessions that this browser may edit. There are no accounts, so the tokens kept here are all that proves it. */
import { notify } from '../state/notices.ts';
import { recall, remember } from '../state/preferences.ts';
import type { SessionLink } from '../state/store.ts';

export interface OwnedSession extends SessionLink {
  readonly editToken: string;
  readonly title: string;
  readonly hasThumbnail: boolean;
  readonly savedAt: number;
}

let unstored: OwnedSession[] | undefined;

/** Newest first. Read afresh each time, since other tabs add to it. */
export function ownedSessions(): OwnedSession[] {
  return unstored ?? recall<OwnedSession[]>('sessions') ?? [];
}

function store(sessions: OwnedSession[]): void {
  unstored = remember('sessions', sessions) ? undefined : sessions;
  if (unstored) notify('warning', 'This browser will not store the right to edit, so it ends when the page closes.');
}

const allBut = (id: string): OwnedSession[] => ownedSessions().filter((session) => session.id !== id);

export function editTokenOf(id: string): string | undefined {
  return ownedSessions().find((session) => session.id === id)?.editToken;
}

export function own(session: Omit<OwnedSession, 'savedAt'>): void {
  store([{ ...session, savedAt: Date.now() }, ...allBut(session.id)]);
}

export function disown(id: string): void {
  store(allBut(id));
}
