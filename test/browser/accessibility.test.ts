import { expect, test } from 'vitest';
import { eventually, useIde } from './ide.ts';
import { DOUBLING, LIT_MESH, TINTED } from './shaders.ts';

const fixture = useIde();

test.each(['dark', 'light'] as const)('axe finds nothing serious in any pane or dialog, %s', async (colorScheme) => {
  const ide = await fixture.visitor({ colorScheme });
  const found = new Set<string>();
  const check = async (within?: string): Promise<void> => {
    for (const barrier of await ide.barriers(within)) found.add(barrier);
  };
  await ide.goto();
  await ide.open({ 'all.hlsl': `${LIT_MESH}\n${DOUBLING}` });
  await ide.picture.waitFor();
  await check();

  await ide.button('View').click();
  const showCommands = await ide.page.getByRole('menuitem', { name: /^Show / }).allTextContents();
  await ide.page.keyboard.press('Escape');
  for (const title of showCommands) {
    await ide.command(title);
    await eventually(() => ide.page.getByText(/^(Loading|Compiling|Reading)…$/).count()).toBe(0);
    await check('.dv-active-group');
  }

  await ide.open({ 'broken.hlsl': TINTED.replace('gain)', 'gian)') });
  await ide.command('Show Problems');
  await ide.sees('broken.hlsl:5');
  await check();
  for (const title of ['Share', 'Revision history', 'My sessions', 'Examples', 'New file']) {
    await ide.command(title);
    await ide.page.getByRole('dialog').waitFor();
    await check('dialog');
    await ide.page.keyboard.press('Escape');
  }
  await ide.page.keyboard.press('F1');
  await check('dialog');
  expect([...found]).toEqual([]);
});

test('the keyboard reaches every group of panes, the editor included', async () => {
  const ide = await fixture.start();
  const focused = () =>
    ide.page.evaluate(() => document.activeElement?.closest<HTMLElement>('[data-pane]')?.dataset.pane);
  await ide.moveCaret(1);
  const visited = [];
  for (let press = 0; press < 4; press++) {
    const before = await focused();
    await ide.page.keyboard.press('F6');
    await eventually(async () => ![before, undefined].includes(await focused())).toBe(true);
    visited.push(await focused());
  }
  expect(visited.toSorted()).toEqual(['output', 'problems', 'resources', 'source']);
});

test('a phone shows the picture and the source, with nothing off the side', async () => {
  const ide = await fixture.visitor({ viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true });
  await ide.goto();
  for (const part of [ide.picture, ide.pane('source'), ide.button('Share')]) {
    const { x = -1, width = 0 } = (await part.boundingBox()) ?? {};
    expect([x >= 0, x + width <= 375, width > 20]).toEqual([true, true, true]);
  }
  await ide.page.getByRole('tab', { name: 'Resources' }).tap();
  await ide.sees('time in seconds');
  expect(await ide.barriers()).toEqual([]);
});
