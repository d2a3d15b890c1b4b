/** Colouring, comments and brackets for each language. */
import type { languages } from 'monaco-editor';
import type { Language } from '../../core/ir/module.ts';
import { VOCABULARIES } from './vocabularies.ts';

type Rule = languages.IMonarchLanguageRule;

interface Grammar {
  readonly comments: languages.CommentRule;
  readonly wordPattern?: RegExp;
  /** Tried before the rules that all share. */
  readonly rules: Rule[];
  readonly blockComment?: Rule[];
}

const KNOWN_WORDS = { '@keywords': 'keyword', '@types': 'type', '@enumerants': 'annotation' };
const SHARED_RULES: Rule[] = [
  [/[A-Za-z_]\w*(?=\s*\()/, { cases: { ...KNOWN_WORDS, '@default': 'function' } }],
  [/[A-Za-z_]\w*/, { cases: { ...KNOWN_WORDS, '@default': 'identifier' } }],
  [/\.?\d(?:[eEpP][+-]|[\w.])*/, 'number'],
  [/"(?:[^"\\]|\\.)*"?/, 'string'],
  [/[{}()[\]<>;,.:=+\-*/%&|^!~?]/, 'delimiter'],
];

const C_COMMENTS: languages.CommentRule = { lineComment: '//', blockComment: ['/*', '*/'] };
const OPEN_COMMENT: Rule = [/\/\*/, 'comment', '@blockComment'];
const C_COMMENT_RULES: Rule[] = [[/\/\/.*/, 'comment'], OPEN_COMMENT];
const IN_COMMENT: Rule[] = [
  [/\*\//, 'comment', '@pop'],
  [/[^*/]+|./, 'comment'],
];

const GRAMMARS = {
  hlsl: {
    comments: C_COMMENTS,
    rules: [
      ...C_COMMENT_RULES,
      [/^\s*#\s*\w+/, 'annotation'],
      [/[sS][vV]_\w+/, 'annotation'],
      [/(\[)(\w+)(?=[(\]])/, ['delimiter', { cases: { '@attributes': 'annotation', '@default': '@rematch' } }]],
    ],
    blockComment: IN_COMMENT,
  },
  wgsl: {
    comments: C_COMMENTS,
    rules: [...C_COMMENT_RULES, [/[@]\w+/, 'annotation']],
    blockComment: [OPEN_COMMENT, ...IN_COMMENT],
  },
  llvm: {
    comments: { lineComment: ';' },
    wordPattern: /[%@!#]?[\w$.-]+/g,
    rules: [
      [/;.*/, 'comment'],
      [/^[\w$.-]+:/, 'function'],
      [/[@](?:[\w$.-]+|"[^"]*")/, 'function'],
      [/%(?:[\w$.-]+|"[^"]*")/, 'identifier'],
      [/[!#][\w$.-]+/, 'annotation'],
    ],
  },
} satisfies Record<Language, Grammar>;

const PAIRS: languages.CharacterPair[] = [
  ['{', '}'],
  ['[', ']'],
  ['(', ')'],
];

/** For the IR as `printShader` writes it. */
export const IR_LANGUAGE = 'shaderscope-ir';
const IR_RULES: Rule[] = [
  [/(?:;|\/\/).*/, 'comment'],
  [/[%$][\w.]+/, 'identifier'],
  [/[@][\w.]+/, 'function'],
  [/(?:bool|void|[iuf](?:16|32|64))(?:x\d)?\b|(?:ptr|array|vec\d)\b/, 'type'],
  [/^(\s*)([a-z]\w*)/, ['', 'keyword']],
  [/(= )([a-z]\w*)/, ['delimiter', 'keyword']],
  [/[A-Za-z_]\w*/, 'identifier'],
  ...SHARED_RULES.slice(2),
];

export function registerGrammars(registry: typeof languages): void {
  for (const [id, grammar] of Object.entries(GRAMMARS) as [Language, Grammar][]) {
    const { comments, wordPattern, rules, blockComment = [] } = grammar;
    const { keywords, types, attributes, enumerants } = VOCABULARIES[id];
    const autoClosingPairs = [...PAIRS, ['"', '"']].map(([open, close]) => ({ open, close }));
    registry.register({ id });
    registry.setLanguageConfiguration(id, { comments, wordPattern, brackets: PAIRS, autoClosingPairs });
    registry.setMonarchTokensProvider(id, {
      keywords,
      types,
      attributes,
      enumerants,
      defaultToken: '',
      tokenizer: { root: [...rules, ...SHARED_RULES], blockComment },
    });
  }
  registry.register({ id: IR_LANGUAGE });
  registry.setMonarchTokensProvider(IR_LANGUAGE, { defaultToken: '', tokenizer: { root: IR_RULES } });
}
