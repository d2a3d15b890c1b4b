import { type Notice, setState, type Tone } from './store.ts';

const GOOD_NEWS_MS = 5000;
const MOST_NOTICES = 4;

/** Good news leaves by itself; errors and warnings stay until dismissed. */
export function notify(tone: Tone, text: string, action?: Notice['action']): void {
  const notice = { tone, text, action };
  setState(({ notices }) => ({
    notices: [...notices.filter((other) => other.text !== text), notice].slice(-MOST_NOTICES),
  }));
  if (tone === 'success' || tone === 'info') setTimeout(() => dismiss(notice), GOOD_NEWS_MS * (action ? 2 : 1));
}

export function dismiss(notice: Notice): void {
  setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isCancellation(error: unknown): boolean {
  return error instanceof DOMException && error.name === 'AbortError';
}

/** Runs something that the user asked for, and tells them if it fails. */
export async function attempt(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!isCancellation(error)) notify('error', messageOf(error));
  }
}
