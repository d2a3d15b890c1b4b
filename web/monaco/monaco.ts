/** Monaco with the features that a shader editor uses. Its main entry would add eighty languages and four workers. */
import 'monaco-editor/editor/browser/coreCommands.js';
import 'monaco-editor/features/bracketMatching/register.js';
import 'monaco-editor/features/clipboard/register.js';
import 'monaco-editor/features/codeEditor/register.js';
import 'monaco-editor/features/codicon/register.js';
import 'monaco-editor/features/comment/register.js';
import 'monaco-editor/features/contextmenu/register.js';
import 'monaco-editor/features/cursorUndo/register.js';
import 'monaco-editor/features/diffEditor/register.js';
import 'monaco-editor/features/dnd/register.js';
import 'monaco-editor/features/documentSymbols/register.js';
import 'monaco-editor/features/find/register.js';
import 'monaco-editor/features/folding/register.js';
import 'monaco-editor/features/gotoError/register.js';
import 'monaco-editor/features/gotoLine/register.js';
import 'monaco-editor/features/gotoSymbol/register.js';
import 'monaco-editor/features/hover/register.js';
import 'monaco-editor/features/lineSelection/register.js';
import 'monaco-editor/features/linesOperations/register.js';
import 'monaco-editor/features/multicursor/register.js';
import 'monaco-editor/features/parameterHints/register.js';
import 'monaco-editor/features/quickOutline/register.js';
import 'monaco-editor/features/readOnlyMessage/register.js';
import 'monaco-editor/features/referenceSearch/register.js';
import 'monaco-editor/features/rename/register.js';
import 'monaco-editor/features/smartSelect/register.js';
import 'monaco-editor/features/toggleTabFocusMode/register.js';
import 'monaco-editor/features/wordHighlighter/register.js';
import 'monaco-editor/features/wordOperations/register.js';
import 'monaco-editor/editor/contrib/gotoSymbol/browser/goToCommands.js';
import 'monaco-editor/editor/contrib/suggest/browser/suggestController.js';
import 'monaco-editor/languages/definitions/javascript/register.js';
import EditorWorker from 'monaco-editor/editor/editor.worker.js?worker';
import * as monaco from 'monaco-editor/editor.js';
import { subscribe } from '../state/store.ts';
import { themeToken } from '../state/theme.ts';
import { registerGrammars } from './grammars.ts';
import { editorTheme } from './theme.ts';

globalThis.MonacoEnvironment = { getWorker: () => new EditorWorker() };
registerGrammars(monaco.languages);
subscribe(
  ({ theme }) => theme,
  (theme) => {
    monaco.editor.defineTheme(`shaderscope-${theme}`, editorTheme(theme));
    monaco.editor.setTheme(`shaderscope-${theme}`);
  },
  { fireImmediately: true },
);

const FONT = { fontFamily: themeToken('--font-code'), fontSize: 13, lineHeight: 20 };
// An editor made before its font arrives has measured another.
void document.fonts.load(`${FONT.fontSize}px ${FONT.fontFamily}`).then(monaco.editor.remeasureFonts, () => undefined);

export const EDITOR_OPTIONS = {
  ...FONT,
  automaticLayout: true,
  fixedOverflowWidgets: true,
  // A text area works with every screen reader and phone keyboard.
  editContext: false,
  minimap: { enabled: false },
  stickyScroll: { enabled: false },
  renderFinalNewline: 'on',
  scrollBeyondLastLine: false,
  lineNumbersMinChars: 3,
  overviewRulerBorder: false,
  padding: { top: 8, bottom: 8 },
  scrollbar: { verticalScrollbarSize: 10, horizontalScrollbarSize: 10, useShadows: false },
} satisfies monaco.editor.IEditorOptions;

export { monaco };
