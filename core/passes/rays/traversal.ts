import { compileWgsl } from '../../front/wgsl/index.ts';
import { cloneFunction } from '../../ir/clone.ts';
import { u32 } from '../../ir/constants.ts';
import type { Func } from '../../ir/module.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import { RAY_QUERY_VALUES } from '../../ir/system-values.ts';
import { reachableFunctions, walkShader } from '../../ir/walk.ts';
import { optimize } from '../optimize.ts';
import { TRAVERSAL_SOURCE } from './traversal-source.ts';

let compiled: Func | undefined;

/** The front end keeps only what an entry point reaches, so this one calls everything. */
function compileTraversal(): Func {
  const getters = Object.keys(RAY_QUERY_VALUES).map((name) => `_ = ${name}(&q, q.committed);`);
  const content = `${TRAVERSAL_SOURCE}
    @compute @workgroup_size(1) fn main() {
      var q: Query;
      start(&q, 0, 0, vec3f(), 0, vec3f(), 0);
      _ = proceed(&q);
      ${getters.join('\n')}
    }`;
  const file = { name: 'traversal.wgsl', content };
  const [shader] = compileWgsl({ file, files: [file], flags: [], entries: [], constants: {} }).module.shaders;
  const functions = reachableFunctions(shader.entry);
  // WGSL clamps an index to the buffer's size. A load past the end gives zeros anyway, so no size need be asked for.
  rewriteShader(shader, ({ op }) => (op === 'step' ? null : op === 'bufferSize' ? u32(2 ** 31) : undefined));
  walkShader(shader, (instruction) => Object.assign(instruction, { origin: undefined }));
  for (const entry of functions.filter(({ name }) => name !== 'main')) optimize({ ...shader, entry });
  return shader.entry;
}

/** A copy of each function of `TRAVERSAL_SOURCE`, by name. */
export function traversalFunctions(): ReadonlyMap<string, Func> {
  compiled ??= compileTraversal();
  return new Map(reachableFunctions(cloneFunction(compiled)).map((func) => [func.name, func]));
}
