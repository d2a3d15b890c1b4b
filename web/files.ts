/** Moving files between the page and the user's disk. */

export function download(name: string, contents: Blob | Uint8Array | string): void {
  const blob = contents instanceof Blob ? contents : new Blob([contents as BlobPart]);
  const link = Object.assign(document.createElement('a'), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Resolves to no files if the user cancels. */
export function chooseFiles({ accept = '', multiple = false } = {}): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept, multiple });
  return new Promise((resolve) => {
    for (const name of ['change', 'cancel']) input.addEventListener(name, () => resolve([...(input.files ?? [])]));
    input.click();
  });
}

export async function bytesOf(blob: Blob): Promise<Uint8Array> {
  return new Uint8Array(await blob.arrayBuffer());
}

/** A title as the start of a file name. */
export function fileStem(title: string | undefined): string {
  return (
    title
      ?.toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join('-')
      .slice(0, 80) ?? 'shader'
  );
}
