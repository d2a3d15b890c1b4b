/** The debugger's controls as a user finds them, and shaders to use them on. */
import type { Locator } from 'playwright-core';
import { eventually, type Ide } from './ide.ts';

export class Debugger {
  readonly bar: Locator;

  constructor(readonly ide: Ide) {
    this.bar = ide.page.getByRole('toolbar', { name: 'Debugger' });
  }

  async recorded(name: string | RegExp): Promise<void> {
    await this.ide.sees(name, this.bar.and(this.ide.page.locator('[aria-busy="false"]')));
    await this.ide.sees(/^Step [\d,]+ of/, this.bar);
  }

  async pickThread(x: number): Promise<void> {
    const form = this.ide.page.getByRole('form', { name: 'Invocation to debug' });
    await form.getByRole('spinbutton', { name: 'x' }).fill(String(x));
    await form.getByRole('button', { name: 'Debug' }).click();
    await this.recorded(`Thread (${x}, 0, 0)`);
  }

  /** At fractions of the picture's width and height. */
  async pickPixel(across: number, down: number): Promise<void> {
    const { width, height } = (await this.ide.picture.boundingBox()) ?? { width: 0, height: 0 };
    await this.ide.picture.click({ position: { x: width * across, y: height * down } });
    await this.recorded(/^Pixel/);
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.ide.page.keyboard.press(key);
  }

  place(): Promise<string> {
    return this.bar.locator('output').innerText();
  }

  calls(): Promise<string[]> {
    return this.ide.page.getByRole('list', { name: 'Call stack' }).getByRole('button').allTextContents();
  }

  row(path: string): Locator {
    return this.ide.pane('variables').locator(`[data-variable="${path}"]`);
  }

  value(path: string): Promise<string> {
    return this.row(path).locator('.value').innerText();
  }

  shows(path: string, text: string): Promise<void> {
    return eventually(() => this.value(path)).toBe(text);
  }

  async watch(expression: string): Promise<void> {
    await this.ide.fill('Watch an expression', expression);
  }

  /** The text of each row of a pane, with its spacing evened out. */
  async rows(pane: string): Promise<string[]> {
    const texts = await this.ide.pane(pane).locator('.row').allInnerTexts();
    return texts.map((text) => text.replace(/\s+/g, ' ').trim());
  }
}

export const GRADIENT = `float ramp(float x) {
  float scaled = x / 1000;
  return scaled;
}
float4 main(float4 position : SV_Position) : SV_Target {
  float red = ramp(position.x);
  float3 color = float3(red, 0.5, 0.25);
  return float4(color, 1);
}
`;

const EMBEDDED = `float4 main(float4 position : SV_Position) : SV_Target {
  float unused = position.y;
  float red = position.x / 2000 + 0.25;
  return float4(red, 0, 0, 1);
}
`;

const stores = ['%red', '0.0', '0.0', '1.0'].map(
  (value, at) => `  call void @dx.op.storeOutput.f32(i32 5, i32 0, i32 0, i8 ${at}, float ${value}), !dbg !24`,
);

/** In the form that DXC gives with -Zi -Qembed_debug. */
export const GRADIENT_LISTING = `target triple = "dxil-ms-dx"

define void @main() {
  %x = call float @dx.op.loadInput.f32(i32 4, i32 0, i32 0, i8 0, i32 undef), !dbg !23
  %scaled = fdiv fast float %x, 2.000000e+03, !dbg !23
  %red = fadd fast float %scaled, 2.500000e-01, !dbg !23
  call void @llvm.dbg.value(metadata float %red, i64 0, metadata !31, metadata !32), !dbg !23
${stores.join('\n')}
  ret void, !dbg !24
}

declare float @dx.op.loadInput.f32(i32, i32, i32, i8, i32)
declare void @dx.op.storeOutput.f32(i32, i32, i32, i8, float)
declare void @llvm.dbg.value(metadata, i64, metadata, metadata)

!dx.shaderModel = !{!0}
!dx.entryPoints = !{!1}
!dx.source.contents = !{!6}
!0 = !{!"ps", i32 6, i32 0}
!1 = !{void ()* @main, !"main", !2, null, null}
!2 = !{!{!3}, !{!4}, null}
!3 = !{i32 0, !"SV_Position", i8 9, i8 3, !5, i8 4, i32 1, i8 4, i32 0, i8 0, null}
!4 = !{i32 0, !"SV_Target", i8 9, i8 16, !5, i8 0, i32 1, i8 4, i32 0, i8 0, null}
!5 = !{i32 0}
!6 = !{!"ramp.hlsl", !"${EMBEDDED.replaceAll('\n', '\\0A')}"}
!20 = !DIFile(filename: "ramp.hlsl")
!21 = !DISubprogram(name: "main", file: !20, line: 1, variables: !{!30, !31})
!23 = !DILocation(line: 3, column: 9, scope: !21)
!24 = !DILocation(line: 4, column: 3, scope: !21)
!25 = !DIBasicType(name: "float", size: 32, encoding: DW_ATE_float)
!30 = !DILocalVariable(name: "unused", scope: !21, file: !20, line: 2, type: !25)
!31 = !DILocalVariable(name: "red", scope: !21, file: !20, line: 3, type: !25)
!32 = !DIExpression()
`;

export const EXCHANGE = `RWStructuredBuffer<float> results;
groupshared uint tile[4];
[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
  tile[id] = id * 10;
  GroupMemoryBarrierWithGroupSync();
  uint sum = tile[3 - id];
  for (uint i = 0; i < 6; i++) {
    if (i >= id)
      sum += i;
  }
  printf("sum %u", sum);
  float root = sqrt(20.0 - sum);
  results[id] = root;
}
`;

export const MILLION_STEPS = `RWStructuredBuffer<uint> results;
[numthreads(1, 1, 1)]
void main() {
  uint sum = 0;
  for (uint i = 0; i < 50000; i++) {
    ${'sum += 1; '.repeat(19)}
  }
  results[0] = sum;
}
`;

/** Each goes wrong on its line 6, and only in the iteration where `i` is 2. */
const failingLoop = (
  before: string,
  statement: string,
): string => `RWStructuredBuffer<float> results; groupshared float tile[8];
[numthreads(2, 1, 1)]
void main(uint id : SV_GroupIndex) {
  float sum = 0; ${before}
  for (uint i = 0; i < 3; i++) {
    ${statement}
  }
  results[id] = sum;
}
`;

export const HAZARDS = {
  NAN_PRODUCED: failingLoop('', 'sum += sqrt(1.0 - i);'),
  DATA_RACE: failingLoop('', 'tile[i == 2 ? 7 : id * 2 + i] = id;'),
  OUT_OF_BOUNDS: failingLoop('float pair[2] = { 1, 2 };', 'sum += pair[i];'),
  UNINITIALIZED_READ: failingLoop('float some[3]; some[0] = some[1] = 1;', 'sum += some[i];'),
  DIVERGENT_DERIVATIVE: `float4 main(float4 position : SV_Position) : SV_Target {
  float sum = 0;
  bool odd = uint(position.x) & 1;
  for (uint i = 0; i < 3; i++) {
    if (i < 2 || odd)
      sum += ddx(position.x * i);
  }
  return sum;
}
`,
};
