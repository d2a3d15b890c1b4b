import type { Extension } from '../../extensions/extension.ts';

export default {
  editor({ monaco }) {
    const providers = () => import('./providers.ts');
    monaco.languages.registerCompletionItemProvider('javascript', {
      triggerCharacters: ['.', "'", '"'],
      provideCompletionItems: async (model, position) => (await providers()).complete(monaco, model, position),
    });
    monaco.languages.registerHoverProvider('javascript', {
      provideHover: async (model, position) => (await providers()).hover(model, position),
    });
    monaco.languages.registerSignatureHelpProvider('javascript', {
      signatureHelpTriggerCharacters: ['(', ','],
      provideSignatureHelp: async (model, position) => (await providers()).signatureHelp(model, position),
    });
  },
} satisfies Extension;
