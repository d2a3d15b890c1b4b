import { closeSync, mkdirSync, openSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { tryLock } from 'fs-native-extensions';
import { SetupError } from '../faults.ts';

const RETRY_MS = 100;
/** A predecessor that was just killed may need a moment to die. */
const TRIES = 30;

/**
 * Takes the directory for this process alone, and returns the way to give it back. The kernel holds the lock, so it
 * cannot outlive a crash, and it also separates containers that share a volume, as a file with a process id cannot.
 */
export async function lockDirectory(directory: string): Promise<() => void> {
  const descriptor = openLockFile(directory);
  for (let tries = 0; tries < TRIES; tries++) {
    if (tryLock(descriptor)) return () => closeSync(descriptor);
    await sleep(RETRY_MS);
  }
  closeSync(descriptor);
  throw new SetupError(
    `DATA_DIR ${directory} is in use by another Shaderscope process. Stop that one, choose another DATA_DIR, ` +
      'or set DATABASE_URL so that they share a Postgres server.',
  );
}

function openLockFile(directory: string): number {
  try {
    mkdirSync(directory, { recursive: true });
    return openSync(path.join(directory, 'lock'), 'a+');
  } catch (cause) {
    throw new SetupError(`Cannot write to DATA_DIR ${directory}: ${(cause as Error).message}`, { cause });
  }
}
