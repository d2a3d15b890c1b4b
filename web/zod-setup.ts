import { config } from 'zod';

// Zod otherwise probes for `new Function`, which the page's content security policy reports as a violation.
config({ jitless: true });
