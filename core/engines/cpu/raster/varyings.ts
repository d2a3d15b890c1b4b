/** Carries values from the vertex shader's outputs to the pixel shader's inputs. */
import type { Varying } from '../../../ir/module.ts';
import { scalarOf } from '../../../ir/types.ts';
import type { Machine } from '../machine.ts';
import type { Row } from '../program.ts';
import { componentReaders, componentWriters, type ScalarReader, type ScalarWriter } from '../words.ts';
import { depthAt, POSITION_SIZE, type Primitive, type Vertex, weightAt } from './primitive.ts';

interface Interpolated {
  readonly read: ScalarReader;
  readonly write: ScalarWriter;
  /** A linear attribute is kept multiplied by w, which lets clipping treat it like any other. */
  readonly isLinear: boolean;
}

export class Varyings {
  private readonly position: readonly Row[];
  private readonly interpolated: Interpolated[] = [];
  private readonly flat: { readonly from: Int32Array; readonly to: Int32Array }[] = [];
  private readonly fragmentPosition: readonly Row[];
  private readonly frontFacing: readonly Row[];

  constructor(vertex: Machine, pixel: Machine | undefined) {
    const outputs = [...vertex.program.outputs.keys()];
    const position = outputs.find(({ builtin }) => builtin === 'position');
    this.position = position ? vertex.output(position) : [];
    this.fragmentPosition = pixel?.input('fragmentPosition') ?? [];
    this.frontFacing = pixel?.input('frontFacing') ?? [];
    for (const input of pixel?.program.inputs.keys() ?? []) {
      if (typeof input === 'string') continue;
      const output = outputs.find(({ semantic, index }) => semantic === input.semantic && index === input.index);
      if (output && pixel) this.connect(input, vertex.output(output), pixel.input(input));
    }
  }

  private connect({ type, interpolation }: Varying, from: Row[], to: Row[]): void {
    const scalar = scalarOf(type);
    if (interpolation === 'flat' || scalar.class !== 'float') {
      this.flat.push(...to.map((row, word) => ({ from: from[word].i32, to: row.i32 })));
      return;
    }
    const readers = componentReaders(scalar, from);
    for (const [component, write] of componentWriters(scalar, to).entries()) {
      this.interpolated.push({ read: readers[component], write, isLinear: interpolation === 'linear' });
    }
  }

  /** What a lane of the vertex shader wrote. */
  vertexIn(lane: number): Vertex {
    const { position, interpolated, flat } = this;
    const vertex = new Float64Array(POSITION_SIZE + interpolated.length + flat.length);
    for (let axis = 0; axis < position.length; axis++) vertex[axis] = position[axis].f32[lane];
    let next = POSITION_SIZE;
    for (const { read, isLinear } of interpolated) vertex[next++] = (read(lane) as number) * (isLinear ? vertex[3] : 1);
    for (const { from } of flat) vertex[next++] = from[lane];
    return vertex;
  }

  /** Gives a lane of the pixel shader its inputs. A helper's pixel may lie outside the primitive. */
  interpolate(primitive: Primitive, x: number, y: number, lane: number): void {
    const { fragmentPosition } = this;
    const { corners, provoking } = primitive;
    const second = weightAt(primitive, 0, x, y);
    const third = weightAt(primitive, 1, x, y);
    const weightA = (1 - second - third) * corners[0].inverseW;
    const weightB = second * corners[1].inverseW;
    const weightC = third * corners[2].inverseW;
    const inverseW = weightA + weightB + weightC;

    let next = POSITION_SIZE;
    for (const { write, isLinear } of this.interpolated) {
      const a = corners[0].vertex[next];
      const b = corners[1].vertex[next];
      const c = corners[2].vertex[next++];
      // By differences, so that a value which all corners share arrives exactly.
      write(
        lane,
        isLinear ? a * weightA + b * weightB + c * weightC : a + ((b - a) * weightB + (c - a) * weightC) / inverseW,
      );
    }
    for (const { to } of this.flat) to[lane] = provoking[next++];
    for (const { i32 } of this.frontFacing) i32[lane] = Number(primitive.frontFacing);
    if (!fragmentPosition.length) return;
    fragmentPosition[0].f32[lane] = x + 0.5;
    fragmentPosition[1].f32[lane] = y + 0.5;
    fragmentPosition[2].f32[lane] = depthAt(primitive, x, y);
    fragmentPosition[3].f32[lane] = inverseW;
  }
}
