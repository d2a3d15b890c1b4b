/**
 * Unsaved work, kept in IndexedDB as it is typed. Each edited project has a draft of its own, so opening another never
 * loses one; saving to the server ends it.
 */
import { createStore, del, get, set, values } from 'idb-keyval';
import { shallow } from 'zustand/shallow';
import { notify } from '../state/notices.ts';
import { recall, remember } from '../state/preferences.ts';
import { openProject } from '../state/project.ts';
import { getState, type State, subscribe } from '../state/store.ts';
import { writeAddress } from './address.ts';

const DRAFT_VERSION = 1;

export interface Draft extends Pick<State, 'project' | 'view' | 'session'> {
  readonly version: typeof DRAFT_VERSION;
  readonly id: string;
  readonly savedAt: number;
}

const table = createStore('shaderscope', 'drafts');
const lockName = (id: string): string => `shaderscope.draft.${id}`;

/** The draft that this tab writes. While it is held, other tabs that open it work on a copy. */
let held: { readonly id: string; readonly opening: number; release(): void } | undefined;

function hold(id: string | undefined, opening: number): void {
  held?.release();
  held = undefined;
  if (id === undefined) return;
  const released = new Promise<void>((release) => {
    held = { id, opening, release };
  });
  // There are no locks on a page served over plain HTTP.
  void navigator.locks?.request(lockName(id), () => released);
}

async function heldElsewhere(id: string): Promise<boolean> {
  const locks = await navigator.locks?.query();
  return id !== held?.id && (locks?.held?.some(({ name }) => name === lockName(id)) ?? false);
}

export async function findDraft(id = recall<string>('lastDraft')): Promise<Draft | undefined> {
  const draft = id === undefined ? undefined : await get<Draft>(id, table).catch(() => undefined);
  return draft?.version === DRAFT_VERSION ? draft : undefined;
}

/** Newest first. */
export async function listDrafts(): Promise<Draft[]> {
  const drafts = await values<Draft>(table);
  return drafts.filter(({ version }) => version === DRAFT_VERSION).sort((a, b) => b.savedAt - a.savedAt);
}

export function deleteDraft(id: string): Promise<void> {
  return del(id, table);
}

export async function openDraft({ id, project, view, session }: Draft, { reloaded = false } = {}): Promise<void> {
  // Just after a reload, the page that this one replaces may still hold the lock.
  const copy = !reloaded && (await heldElsewhere(id));
  hold(copy ? undefined : id, getState().opening + 1);
  openProject(project, { view, session, edited: true });
}

/** Drafts that wait for the write before them; a newer one of the same id replaces its elder. */
const unwritten = new Map<string, Draft | undefined>();
let writing = false;

async function write(id: string, draft: Draft | undefined): Promise<void> {
  unwritten.set(id, draft);
  if (writing) return;
  writing = true;
  for (const [key, value] of unwritten) {
    unwritten.delete(key);
    await (value ? set(key, value, table) : deleteDraft(key)).catch(() =>
      notify('warning', 'This browser will not store your work. Share or export it before you close the page.'),
    );
  }
  writing = false;
}

function keep(): void {
  const state = getState();
  const { project, view, session, edited, opening } = state;
  if (held && held.opening !== opening) hold(undefined, opening);
  if (held && !edited) {
    void write(held.id, undefined);
    hold(undefined, opening);
  }
  if (edited && !held) hold(crypto.getRandomValues(new Uint32Array(2)).join('-'), opening);
  if (held) {
    void write(held.id, { version: DRAFT_VERSION, id: held.id, project, view, session, savedAt: Date.now() });
    remember('lastDraft', held.id);
  }
  writeAddress(state, held?.id);
}

export function keepDrafts(): void {
  subscribe(({ project, view, session, edited, opening }) => [project, view, session, edited, opening], keep, {
    equalityFn: shallow,
  });
}
