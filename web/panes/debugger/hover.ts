import { expressionAt, watch } from '../../../core/debug/environment.ts';
import { formatValue } from '../../../core/debug/format.ts';
import { currentEnvironment } from '../../debugger/surroundings.ts';
import type { EditorContext } from '../../extensions/extension.ts';
import { getState } from '../../state/store.ts';

/** Shows the value of the name under the pointer, or of the selected expression. */
export function hoverValues({ monaco, editor }: EditorContext): void {
  monaco.languages.registerHoverProvider(
    { scheme: 'source' },
    {
      provideHover(model, position) {
        const environment = currentEnvironment();
        const { lineNumber, column } = position;
        const selected = editor.getSelection();
        const named = expressionAt(model.getLineContent(lineNumber), column - 1);
        const range =
          selected && !selected.isEmpty() && selected.containsPosition(position)
            ? selected
            : named && new monaco.Range(lineNumber, named.start + 1, lineNumber, named.start + 1 + named.text.length);
        if (!environment || !range) return undefined;
        const text = model.getValueInRange(range).replace(/\s+/g, ' ').trim();
        const cell = watch(text, environment);
        if (typeof cell === 'string') return undefined;
        const shown = `${text} = ${formatValue(cell, { radix: getState().view.radix })}`.replaceAll('`', "'");
        return { range, contents: [{ value: `\`\`\`${model.getLanguageId()}\n${shown}\n\`\`\`` }] };
      },
    },
  );
}
