/** WebGPU for tests in Node: Dawn, on the software Vulkan driver that ships inside the test browser's package. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, symlink } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';

const MODULES = fileURLToPath(new URL('../../node_modules', import.meta.url));
const DRIVER = join(MODULES, '.cache', 'swiftshader');
const LOADER = 'libvulkan.so.1';

/** Unpacks beside the final place and then renames, so that parallel test files never see half a driver. */
async function unpackDriver(): Promise<void> {
  await mkdir(join(MODULES, '.cache'), { recursive: true });
  const staging = await mkdtemp(`${DRIVER}-`);
  const archive = await readFile(join(MODULES, '@sparticuz', 'chromium', 'bin', 'swiftshader.tar.br'));
  execFileSync('tar', ['-x', '-C', staging], { input: brotliDecompressSync(archive) });
  await rename(staging, DRIVER).catch(() => rm(staging, { recursive: true }));
}

/** Dawn looks for Vulkan's loader beside its own binary; a library path cannot be set once the process has started. */
async function linkLoader(): Promise<void> {
  const link = join(MODULES, 'webgpu', 'dist', `linux-${process.arch}`, LOADER);
  await symlink(relative(dirname(link), join(DRIVER, LOADER)), link).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EEXIST') throw error;
  });
}

async function open(): Promise<GPU> {
  if (process.platform === 'linux' && !process.env.VK_ICD_FILENAMES) {
    if (!existsSync(DRIVER)) await unpackDriver();
    await linkLoader();
    process.env.VK_ICD_FILENAMES = join(DRIVER, 'vk_swiftshader_icd.json');
  }
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals);
  return create([]);
}

/** Held for the life of the process, because Dawn crashes if its instance is collected while a device lives. */
let opened: Promise<GPU> | undefined;

/** Also defines WebGPU's globals, such as `GPUBufferUsage`. Needs a process of its own, as in Vitest's default pool. */
export function openTestGpu(): Promise<GPU> {
  opened ??= open();
  return opened;
}
