import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const inRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: inRoot('web'),
  plugins: [react()],
  worker: { format: 'es' },
  build: {
    outDir: inRoot('dist/web'),
    emptyOutDir: true,
    target: 'es2023',
    // Fonts and thumbnails would otherwise swell the script and styles that the first picture waits for.
    assetsInlineLimit: 0,
    // Monaco is one large chunk, loaded after the first picture.
    chunkSizeWarningLimit: 5000,
    reportCompressedSize: false,
    rolldownOptions: { input: [inRoot('web/index.html'), inRoot('web/headless.html')] },
  },
});
