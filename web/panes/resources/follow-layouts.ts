import { extensionOf } from '../../../core/project/files.ts';
import { constantsLayout } from '../../runtime/reflection.ts';
import { putResource } from '../../state/project.ts';
import { getState, subscribe } from '../../state/store.ts';
import { relayout } from './relayout.ts';

/** Keeps the constants that the user has set on the right members while they edit the shader's declaration. */
export function followLayouts(): void {
  subscribe(
    ({ prepared }) => prepared,
    (now, before) => {
      if (!now || !before || now.pipelines === before.pipelines) return;
      for (const stored of getState().project.resources) {
        const [from, to] = [constantsLayout(before, stored.name), constantsLayout(now, stored.name)];
        if (stored.kind !== 'buffer' || !from || !to || JSON.stringify(from) === JSON.stringify(to)) continue;
        const isWgsl = extensionOf(now.pipelines[0].shaders[0].file) === 'wgsl';
        putResource(relayout(stored, from, to, isWgsl));
      }
    },
  );
}
