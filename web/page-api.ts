/** `window.shaderscope`. It is there as soon as the page's script has run, and loads its workings on first use. */
import type { PageApi } from '../core/api/page.ts';

declare global {
  interface Window {
    shaderscope: PageApi;
  }
}

let loading: Promise<PageApi> | undefined;

/** With a device of its own, so that scripts and the IDE's playback cannot disturb each other. */
async function load(): Promise<PageApi> {
  await import('./zod-setup.ts');
  const [{ createPageApi }, { openGpu }, { post }] = await Promise.all([
    import('../core/api/page.ts'),
    import('./runtime/device.ts'),
    import('./runtime/server.ts'),
  ]);
  const engine = await openGpu();
  void engine.lost.then(forget);
  return createPageApi(engine, post);
}

function forget(): void {
  loading = undefined;
}

function loaded(): Promise<PageApi> {
  loading ??= load();
  loading.catch(forget);
  return loading;
}

window.shaderscope = {
  run: async (body) => (await loaded()).run(body),
  trace: async (body) => (await loaded()).trace(body),
  capture: async (body) => (await loaded()).capture(body),
  replay: async (body) => (await loaded()).replay(body),
};
