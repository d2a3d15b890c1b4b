import { Fault } from './faults.ts';
import { LIMITS } from './limits.ts';

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

/**
 * Parses a request body within the limits. Keys such as `__proto__` are kept: `JSON.parse` makes them own
 * properties, and a user may call a file anything.
 */
export function parseJson(bytes: Uint8Array): unknown {
  checkShape(bytes);
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (cause) {
    throw new Fault('invalid-request', `The body is not JSON in UTF-8: ${(cause as Error).message}`);
  }
}

/** Runs before parsing, because a body of nothing but brackets would exhaust the heap or a validator's stack. */
function checkShape(bytes: Uint8Array): void {
  let depth = 0;
  let values = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      values++;
      if (++depth > LIMITS.jsonDepth) {
        throw new Fault('size-limit', `The body passes the nesting limit of ${LIMITS.jsonDepth} levels.`);
      }
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
    else if (byte === COMMA) values++;
  }
  if (values > LIMITS.jsonValues) {
    throw new Fault('size-limit', `The body passes the limit of ${LIMITS.jsonValues} JSON values.`);
  }
}
