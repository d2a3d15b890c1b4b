const ENOUGH_TO_JUDGE = 512;

function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a byte-order mark, source code still gives itself away: every other byte is zero.
  const head = bytes.subarray(0, ENOUGH_TO_JUDGE);
  const zerosAt = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (bytes.length % 2 || Math.max(even, odd) < head.length / 4 || Math.min(even, odd) > head.length / 50) return;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Node's decoder treats Windows-1252 as Latin-1, which has control codes in place of these. */
const WINDOWS_1252_FROM_0X80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeEightBit(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    const latin1 = new TextDecoder('latin1').decode(bytes.subarray(hasMark ? 3 : 0));
    return latin1.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252_FROM_0X80[control.charCodeAt(0) - 0x80]);
  }
}

/** Text as editors save it: UTF-8 or UTF-16 with or without a mark, or Windows-1252; any line ends, made `\n`. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = utf16Encoding(bytes);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeEightBit(bytes);
  // DXC ends the listings that it writes with a NUL, and DOS ended files with a Ctrl-Z.
  const end = ['\0', '\x1a'].includes(text.at(-1) ?? '') ? -1 : undefined;
  return text.slice(0, end).replace(/\r\r?\n|\r/g, '\n');
}
