/** The file format needs Zod and a compressor, so it loads when the first capture is written or read. */
import type { Capture } from '../../core/frame/capture/capture.ts';

async function format() {
  await import('../zod-setup.ts');
  return import('../../core/frame/capture/file.ts');
}

export const captureFile = async (capture: Capture): Promise<Uint8Array> => (await format()).encodeCapture(capture);
export const captureIn = async (file: Uint8Array): Promise<Capture> => (await format()).decodeCapture(file);
