import { existsSync } from 'node:fs';
import { readConfig } from '../config.ts';
import { SetupError } from '../faults.ts';
import { backUp, restore } from '../store/backup.ts';
import { openDatabase } from '../store/database.ts';
import { EXIT, type ExitCode, type OutputOptions, print, printJson, warn } from './output.ts';

interface ServiceOptions extends OutputOptions {
  readonly port?: string;
  readonly host?: string;
  readonly dataDir?: string;
}

function configOf({ port, host, dataDir }: ServiceOptions) {
  const { env } = process;
  return readConfig({ ...env, PORT: port ?? env.PORT, HOST: host ?? env.HOST, DATA_DIR: dataDir ?? env.DATA_DIR });
}

export async function serveCommand(options: ServiceOptions): Promise<ExitCode> {
  const { serve } = await import('../serve.ts');
  await serve(configOf(options));
  return EXIT.success;
}

async function transfer(work: typeof backUp, verb: string, file: string, options: ServiceOptions): Promise<ExitCode> {
  const database = await openDatabase(configOf(options), (message) => warn([message]));
  const counts = await work(database.prisma, file).finally(database.close);
  if (options.json) printJson(counts);
  else print([`${verb} ${counts.session} sessions, ${counts.revision} revisions and ${counts.capture} captures.`]);
  return EXIT.success;
}

export const STORE_COMMANDS = {
  async backup(file: string, options: ServiceOptions): Promise<ExitCode> {
    const { DATABASE_URL, DATA_DIR } = configOf(options);
    // A mistyped folder would otherwise be created, and give an empty backup that looks like success.
    if (!DATABASE_URL && !existsSync(DATA_DIR)) throw new SetupError(`There is no DATA_DIR ${DATA_DIR} to back up.`);
    return transfer(backUp, 'Saved', file, options);
  },
  restore: (file: string, options: ServiceOptions) => transfer(restore, 'Added', file, options),
};
