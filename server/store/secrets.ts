import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

/** Whoever knows a session's id can read it, so the id is a secret too: 128 random bits. */
export const newSessionId = (): string => randomBytes(16).toString('base64url');

export const newEditToken = (): string => randomBytes(32).toString('base64url');

/** A token is 256 random bits, which a slow or salted hash would not make any harder to guess. */
export const hashToken = (token: string): string => createHash('sha256').update(token).digest('hex');

export function tokenMatches(token: string, hash: string): boolean {
  return timingSafeEqual(Buffer.from(hashToken(token)), Buffer.from(hash));
}
