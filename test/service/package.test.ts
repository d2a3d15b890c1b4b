import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { dependencies } from '../../package.json';
import { CLI, ensureBuilt } from '../support/server.ts';

test('the bundled server imports only packages that an installed copy has', async () => {
  await ensureBuilt('server');
  const folder = path.dirname(CLI);
  const chunks = readdirSync(folder).filter((name) => name.endsWith('.js'));
  const code = chunks.map((name) => readFileSync(path.join(folder, name), 'utf8')).join('\n');
  const imports = code.matchAll(/(?:^(?:import .*|\}) from |\bimport\()"(?!\.|node:)((?:@[\w-]+\/)?[\w.-]+)/gm);
  const packages = [...new Set([...imports].map(([, name]) => name))];
  expect(packages).toContain('fastify');
  expect(packages.filter((name) => !(name in dependencies))).toEqual([]);
});
