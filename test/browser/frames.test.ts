import { expect, test } from 'vitest';
import { exampleProject } from '../../shaders/examples.ts';
import { scripted } from '../frames/scripts.ts';
import { eventually, type Ide, useIde } from './ide.ts';

const fixture = useIde();

/** Small, for a software GPU. */
async function openExample(example: string): Promise<Ide> {
  const ide = await fixture.start();
  await ide.drop({ 'project.json': JSON.stringify({ ...exampleProject(example), size: [160, 90] }) });
  await ide.button('albedo').waitFor();
  return ide;
}

const eventNamed = (ide: Ide, name: RegExp) => ide.page.getByRole('treeitem', { name });

test('a deferred frame is captured, a pixel of its middle pass debugged, and a shader edited and replayed', async () => {
  const ide = await openExample('deferred-lights');
  const { page } = ide;
  await page.keyboard.press('Alt+c');
  await ide.command('Show captures');
  await page.getByTitle('Open Lanterns, Frame 0').click();
  await ide.sees('Identical to the capture');
  await ide.button('Driver state used').waitFor();

  await page.getByRole('tree').press('End');
  await eventNamed(ide, /drawInstanced lighting.* ms/).click();
  await ide.sees('illuminate', ide.pane('event'));
  const picture = page.getByRole('img', { name: 'Contents of Radiance' });
  const reading = ide.pane('inspector').locator('.texture-reading');
  await ide.button('Before').click();
  await picture.hover();
  await eventually(() => reading.textContent()).toMatch(/: 0 {2}0 {2}0 {2}0$/);
  await ide.button('After').click();
  await picture.hover();
  await eventually(() => reading.textContent()).toMatch(/ {2}1$/);
  expect(await ide.barriers()).toEqual([]);

  await picture.click();
  await page.getByRole('tab', { name: 'deferred.hlsl', selected: true }).waitFor();
  await eventually(() => ide.sourceText()).toContain('float4 illuminate');

  await ide.insert(1, 1, '#define exp(x) exp(2 * (x))\n');
  await ide.sees('Differs from the capture in main back buffer 0');
  await ide.button('Close capture').click();
  await page.getByRole('toolbar', { name: 'Capture', exact: true }).waitFor({ state: 'detached' });
});

test("a script's capture is downloaded, stored with the session and opened; a damaged one is refused", async () => {
  const project = scripted("pix.beginCapture('Sums'); submit(add()); pix.endCapture();");
  const ide = await fixture.start();
  const { page } = ide;
  await ide.drop({ 'project.json': JSON.stringify(project) });
  await page.getByRole('tab', { name: 'frame.js' }).waitFor();
  await ide.command('Show captures');
  const file = await ide.downloaded(() => ide.button('Download').click());
  await ide.button('Store with the session').click();
  await page.getByRole('region', { name: 'Stored with the session' }).getByText('sums.shadercap').click();
  await ide.sees('Identical to the capture');
  await eventNamed(ide, /dispatch add/).click();
  await page.getByRole('grid', { name: 'Sum' }).waitFor();

  await ide.command('Run on the CPU engine');
  await ide.button(/^Driver state ignored/).waitFor();
  await ide.button('Before').click();
  await eventually(() => page.getByRole('grid', { name: 'Sum' }).getByRole('gridcell').allTextContents()).toEqual([
    '0',
    '0',
    '0',
    '0',
  ]);

  const replayed = await page.evaluate((capture) => window.shaderscope.replay({ capture }), file.toString('base64'));
  expect(replayed).toMatchObject({ identical: true, driverState: { status: 'used' } });
  await ide.drop({ 'cut.shadercap': file.subarray(0, -9) });
  await ide.sees(/The capture is damaged: it has \d+ bytes/);
});

test('the editor completes the frame API', async () => {
  const ide = await fixture.start();
  await ide.drop({ 'project.json': JSON.stringify(scripted(';\n;')) });
  await ide.page.getByRole('tab', { name: 'frame.js' }).click();
  await ide.moveCaret(2);
  await ide.page.keyboard.type('fence.getC');
  await ide.page
    .getByRole('option', { name: /getCompletedValue/ })
    .or(ide.page.getByRole('listitem', { name: /getCompletedValue/ }))
    .waitFor();
  await ide.page.keyboard.press('Tab');
  await eventually(() => ide.sourceText()).toContain('fence.getCompletedValue');
});
