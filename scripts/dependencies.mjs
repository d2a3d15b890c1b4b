import fs from 'node:fs';
import { inRoot, readJson, run } from './shell.mjs';

function isInstalled([folder, { version, optional, devOptional, peer }]) {
  const manifest = `${folder}/package.json`;
  if (!fs.existsSync(inRoot(manifest))) return optional || (devOptional && peer);
  return readJson(manifest).version === version;
}

/** Makes node_modules agree with the lock file, unless it already does. */
export function installDependencies() {
  const locked = Object.entries(readJson('package-lock.json').packages).filter(([folder]) => folder !== '');
  if (locked.every(isInstalled)) return;
  console.error('Installing dependencies');
  const flags = [
    // The build tools are needed even under NODE_ENV=production, and inside `npm install --global <git URL>`.
    '--include=dev',
    '--global=false',
    '--location=project',
    // Install scripts would only download engines that nothing here uses.
    '--ignore-scripts',
    '--prefer-offline',
    '--no-save',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ];
  run('npm', ['install', ...flags], { shell: process.platform === 'win32' });
}
