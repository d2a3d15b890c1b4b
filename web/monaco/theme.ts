import type { editor } from 'monaco-editor';
import type { Theme } from '../state/store.ts';
import { themeToken } from '../state/theme.ts';

const SYNTAX = {
  '': '--text',
  identifier: '--text',
  delimiter: '--text-muted',
  keyword: '--syntax-keyword',
  type: '--syntax-type',
  function: '--syntax-function',
  number: '--syntax-number',
  'number.hex': '--syntax-number',
  string: '--syntax-string',
  regexp: '--syntax-string',
  comment: '--syntax-comment',
  annotation: '--syntax-annotation',
} as const;

const CHROME = {
  'editor.background': '--surface',
  'editor.foreground': '--text',
  'editor.lineHighlightBackground': '--surface-raised',
  'editor.lineHighlightBorder': '--surface-raised',
  'editor.wordHighlightBackground': '--hover',
  'editor.wordHighlightStrongBackground': '--hover',
  'editor.wordHighlightTextBackground': '--hover',
  'editor.selectionHighlightBackground': '--hover',
  'editorCursor.foreground': '--accent',
  'editorLineNumber.foreground': '--syntax-comment',
  'editorLineNumber.activeForeground': '--text',
  'editorIndentGuide.background1': '--border',
  'editorIndentGuide.activeBackground1': '--border-strong',
  'editorError.foreground': '--error',
  'editorWarning.foreground': '--warning',
  'editorWidget.background': '--surface-raised',
  'editorWidget.border': '--border-strong',
  'editorSuggestWidget.selectedBackground': '--accent-fill',
  'editorSuggestWidget.focusHighlightForeground': '--on-accent',
  'input.background': '--surface-sunken',
  'menu.background': '--surface-raised',
  'menu.selectionBackground': '--accent-fill',
  'diffEditor.unchangedRegionBackground': '--surface-sunken',
  focusBorder: '--accent',
} as const;

/** The minifier shortens `#ffffff` to `#fff`, which Monaco refuses. */
function hex(token: `--${string}`): string {
  const digits = themeToken(token).slice(1);
  return digits.length <= 4 ? digits.replace(/./g, '$&$&') : digits;
}

/** A faint line and an outline round the changed text, since Monaco's stronger fills make comments hard to read. */
function diffColors(kind: 'inserted' | 'removed', token: `--${string}`): editor.IColors {
  return {
    [`diffEditor.${kind}LineBackground`]: `#${hex(token)}18`,
    [`diffEditor.${kind}TextBackground`]: `#${hex(token)}00`,
    [`diffEditor.${kind}TextBorder`]: `#${hex(token)}80`,
  };
}

/** Made from the page's tokens, so the theme must already be applied. */
export function editorTheme(theme: Theme): editor.IStandaloneThemeData {
  const brackets = [1, 2, 3].map((depth) => [`editorBracketHighlight.foreground${depth}`, '--text-muted'] as const);
  return {
    base: theme === 'dark' ? 'vs-dark' : 'vs',
    inherit: true,
    rules: Object.entries(SYNTAX).map(([token, color]) => ({ token, foreground: hex(color) })),
    colors: {
      ...Object.fromEntries([...Object.entries(CHROME), ...brackets].map(([part, color]) => [part, `#${hex(color)}`])),
      ...diffColors('inserted', '--success'),
      ...diffColors('removed', '--error'),
    },
  };
}
