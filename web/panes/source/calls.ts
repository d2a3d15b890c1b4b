/** Reading just enough of half-typed text to say which argument of which call the caret is in. */

export interface OpenCall {
  readonly name: string;
  readonly argument: number;
}

export function callBeforeCaret(textBefore: string): OpenCall | undefined {
  const text = textBefore.replace(/\/\/.*|\/\*[\s\S]*?\*\/|"[^"\n]*"/g, '');
  let [depth, argument] = [0, 0];
  for (let index = text.length - 1; index >= 0 && !';{}'.includes(text[index]); index--) {
    const character = text[index];
    if (')]'.includes(character)) depth++;
    else if (character === ',' && depth === 0) argument++;
    else if ('(['.includes(character) && depth > 0) depth--;
    else if ('(['.includes(character)) {
      const [, name] = /(\w+)\s*(?:<[^<>()]*>)?\s*\($/.exec(text.slice(0, index + 1)) ?? [];
      if (name) return { name, argument };
      argument = 0;
    }
  }
  return undefined;
}

/** Where each parameter starts and ends in a signature such as `fn f(a: array<f32, 4>, b: u32) -> f32`. */
export function parameterSpans(signature: string): [number, number][] {
  const spans: [number, number][] = [];
  let start = signature.indexOf('(') + 1;
  let depth = 0;
  for (let index = start; start > 0 && index < signature.length && depth >= 0; index++) {
    const character = signature[index];
    if ('(<['.includes(character)) depth++;
    if (')>]'.includes(character)) depth--;
    if (depth < 0 || (depth === 0 && character === ',')) {
      if (index > start) spans.push([start, index]);
      start = index + (signature[index + 1] === ' ' ? 2 : 1);
    }
  }
  return spans;
}
