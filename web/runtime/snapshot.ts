import { toBase64 } from '../../core/project/bytes.ts';
import { bytesOf } from '../files.ts';
import { type Pixels, pngOf } from '../memory/images.ts';
import { getState } from '../state/store.ts';
import { shownTexture } from './runner.ts';

/** Even noise of this size is within the server's limit. */
const THUMBNAIL_SIZE = 352;
const THUMBNAIL_WAIT_MS = 3000;

/** The texture in the output pane. */
export async function shownPixels(): Promise<Pixels | undefined> {
  const { frame, view } = getState();
  const name = shownTexture(frame, view.texture);
  const description = name === undefined ? undefined : frame?.textures.get(name);
  return frame && name !== undefined && description ? { description, bytes: await frame.read(name) } : undefined;
}

/** A PNG in base64. A device that is stuck or lost must not hold up a save, so then there is none. */
export function thumbnail(): Promise<string | undefined> {
  const made = shownPixels().then(
    async (pixels) => pixels && toBase64(await bytesOf(await pngOf(pixels, THUMBNAIL_SIZE))),
  );
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, THUMBNAIL_WAIT_MS));
  return Promise.race([made.catch(() => undefined), late]);
}
