/** The script that the built page fetches before its first picture, as Chromium sees it. */
import assert from 'node:assert';
import { gzipSync } from 'node:zlib';
import { launchBrowser } from '../test/support/browser.ts';
import { emptyDataDir, removeDirectory, startServer } from '../test/support/server.ts';
import type { Section } from './measure.ts';

/** The page asks for this once it has shown a frame. It is never answered here, and it is what loads Monaco. */
const REST_OF_THE_IDE = /\/assets\/Workbench-.*\.js/;

async function scriptsBeforePicture(url: string): Promise<Buffer[]> {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    const scripts: Promise<Buffer>[] = [];
    let isShown = false;
    page.on('request', (request) => {
      isShown ||= REST_OF_THE_IDE.test(request.url());
      if (isShown || !request.url().endsWith('.js')) return;
      scripts.push(request.response().then((response) => response?.body() ?? assert.fail(request.url())));
    });
    await page.route(REST_OF_THE_IDE, () => undefined);
    await Promise.all([page.waitForRequest(REST_OF_THE_IDE), page.goto(url)]);
    await page.getByText('Click a pixel to debug it').first().waitFor();
    return await Promise.all(scripts);
  } finally {
    await browser.close();
  }
}

export const firstPicture: Section = async function* () {
  const dataDir = await emptyDataDir();
  const server = await startServer({ web: true, dataDir });
  try {
    const scripts = await scriptsBeforePicture(server.url);
    assert(!scripts.some((script) => script.includes('monaco-editor-background')), 'Monaco loaded before the picture');
    const samples = [scripts.reduce((sum, script) => sum + gzipSync(script).length, 0) / 1000];
    const note = `${scripts.length} files`;
    yield {
      what: 'Gzipped script before the picture, kB',
      workload: 'First visit',
      samples,
      goal: { atMost: 300 },
      note,
    };
  } finally {
    await server.stop();
    removeDirectory(dataDir);
  }
};
