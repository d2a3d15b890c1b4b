import type { RunReply } from '../../core/api/schemas.ts';

/** Messages and failed expectations, a line each. */
export function findingLines({ messages, expectations, deviceRemoved }: RunReply): string[] {
  return [
    ...messages.map(({ file, line, severity, text, code, occurrences }) => {
      const place = file === undefined ? '' : `${file}:${line ?? 1}: `;
      return `${place}${severity}: ${text} [${code}]${occurrences > 1 ? ` (${occurrences} times)` : ''}`;
    }),
    ...expectations.filter(({ passed }) => !passed).map(({ name, fault }) => `error: ${name}: ${fault}`),
    ...(deviceRemoved ? ['error: the device was removed'] : []),
  ];
}

export function succeeded({ messages, expectations, deviceRemoved }: RunReply): boolean {
  const hasError = messages.some(({ severity }) => severity === 'error');
  return !deviceRemoved && !hasError && expectations.every(({ passed }) => passed);
}
