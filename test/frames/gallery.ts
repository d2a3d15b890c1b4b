import { readFileSync } from 'node:fs';
import { Project } from '../../core/project/schema.ts';

export const SCRIPTED_EXAMPLES = ['shadow-bundles', 'deferred-lights', 'particle-galaxy'];

export function exampleProject(example: string): Project {
  const read = (name: string) => readFileSync(new URL(`../../shaders/${example}/${name}`, import.meta.url), 'utf8');
  const manifest = JSON.parse(read('project.json'));
  return Project.parse({ ...manifest, files: manifest.files.map(({ name }) => ({ name, text: read(name) })) });
}
