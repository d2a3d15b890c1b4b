// The server runs in this same process, so that the signals npm forwards reach it.
import { ensure } from './ensure.mjs';

await ensure(['client', 'server']);
await ensure(['web']).catch((error) => console.error(`${error.message}\nThe IDE was not rebuilt; serving the API.`));
process.argv.splice(2, 0, 'serve');
await import('../dist/server/cli.js');
