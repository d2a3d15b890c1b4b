import type { Language } from '../core/ir/module.ts';
import { extensionOf, languageOf } from '../core/project/files.ts';

/** Monaco's name for a language. */
export type LanguageId = Language | 'javascript';

const LABELS = {
  hlsl: 'HLSL',
  wgsl: 'WGSL',
  llvm: 'LLVM IR',
  javascript: 'Frame script',
} satisfies Record<LanguageId, string>;

export function languageIdOf(name: string): LanguageId | undefined {
  return extensionOf(name) === 'js' ? 'javascript' : languageOf({ name, text: '' });
}

export function languageLabel(name: string): string | undefined {
  const id = languageIdOf(name);
  return id && LABELS[id];
}
