import type { Project } from '../../core/project/schema.ts';
import welcome from '../../shaders/welcome/project.json';
import welcomeText from '../../shaders/welcome/welcome.hlsl?raw';
import { openProject } from '../state/project.ts';
import { EMPTY_PROJECT } from '../state/store.ts';

/** The one example that is part of the first script, so that the first picture waits for no other download. */
export function openWelcome(): void {
  const { title, description, files } = welcome;
  const resources = welcome.resources as Project['resources'];
  openProject({ ...EMPTY_PROJECT, title, description, resources, files: [{ ...files[0], text: welcomeText }] });
}

export async function openExample(name: string): Promise<void> {
  const { loadExample } = await import('./catalogue.ts');
  openProject(await loadExample(name), { example: name });
}
