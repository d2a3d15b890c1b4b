// Usage: node scripts/build.mjs [client] [server] [web]. Builds those that are stale; all of them by default.
import { ensure } from './ensure.mjs';

const names = process.argv.slice(2);
try {
  await ensure(names.length > 0 ? names : undefined);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
