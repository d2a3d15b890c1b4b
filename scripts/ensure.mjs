import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { installDependencies } from './dependencies.mjs';
import { inRoot } from './shell.mjs';
import { TARGETS } from './targets.mjs';

const STATE = inRoot('dist', '.state');
const COMMON_INPUTS = ['package-lock.json', 'tsconfig.json', 'scripts/targets.mjs'];

/** Installs what is missing, then builds those of the named targets that are stale. */
export async function ensure(names = Object.keys(TARGETS)) {
  fs.mkdirSync(STATE, { recursive: true });
  await exclusively('dependencies', installDependencies);
  for (const name of names) await exclusively(name, () => refresh(name));
}

async function refresh(name) {
  const { inputs, output, build } = TARGETS[name];
  const stamp = `${STATE}/${name}.sha256`;
  const current = fingerprint([...COMMON_INPUTS, ...inputs]);
  if (fs.existsSync(inRoot(output)) && contentOf(stamp) === current) return;
  console.error(`Building ${name}`);
  fs.rmSync(stamp, { force: true });
  await build();
  fs.writeFileSync(stamp, current);
}

function fingerprint(inputs) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesUnder)) hash.update(`${file}\0`).update(fs.readFileSync(inRoot(file)));
  return hash.digest('hex');
}

function filesUnder(entry) {
  const stats = fs.statSync(inRoot(entry), { throwIfNoEntry: false });
  if (!stats || /\.test\.tsx?$/.test(entry)) return [];
  if (!stats.isDirectory()) return [entry];
  const names = fs.readdirSync(inRoot(entry)).sort();
  return names.flatMap((name) => filesUnder(`${entry}/${name}`));
}

function contentOf(file) {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
  }
}

/** Two servers started at once from one checkout must not build over each other. */
async function exclusively(name, work) {
  const lock = `${STATE}/${name}.lock`;
  while (!claim(lock)) {
    await sleep(100);
    const holder = contentOf(lock);
    if (holder !== undefined && !isRunning(Number(holder))) fs.rmSync(lock, { force: true });
  }
  try {
    await work();
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

function claim(lock) {
  try {
    fs.writeFileSync(lock, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
    return false;
  }
}

function isRunning(pid) {
  try {
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return error.code === 'EPERM';
  }
}
