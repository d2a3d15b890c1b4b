import { createClient } from '../../core/api/client.ts';
import { post } from './server.ts';

export const client = createClient(post);
