/** Servers, folders and commands that are cleaned up when the current test ends. */
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import {
  CLEAN_ENV,
  CLI,
  ensureBuilt,
  removeDirectory,
  type ServerOptions,
  scratchDirectory,
  startServer,
  type TestServer,
} from './server.ts';
import { createStorage, type TestStorage } from './services.ts';

export async function serveDuringTest(options?: ServerOptions): Promise<TestServer> {
  const server = await startServer(options);
  onTestFinished(async () => void (await server.stop()));
  return server;
}

export async function storageDuringTest(kind: Parameters<typeof createStorage>[0]): Promise<TestStorage['env']> {
  const { env, remove } = await createStorage(kind);
  onTestFinished(remove);
  return env;
}

export function scratchFolder(files: Readonly<Record<string, string | Buffer>> = {}): string {
  const folder = scratchDirectory();
  onTestFinished(() => removeDirectory(folder));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

export async function runCli(
  args: readonly string[],
  { cwd, env }: { cwd?: string; env?: TestStorage['env'] } = {},
): Promise<{ code: number | null; stdout: string; stderr: string }> {
  await ensureBuilt('server');
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [CLI, ...args],
      { cwd, env: { ...CLEAN_ENV, ...env } },
      (_, stdout, stderr) => resolve({ code: child.exitCode, stdout, stderr }),
    );
  });
}
