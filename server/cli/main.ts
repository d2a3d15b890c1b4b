#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { ElementType } from '../../core/project/resource-schema.ts';
import { description, version } from '../../package.json';
import { EXIT, type ExitCode, reportFailure } from './output.ts';

const numbers = (least: number, most: number) => (text: string) => {
  const parts = text.split(',').map((part) => part.trim());
  if (parts.length < least || parts.length > most || !parts.every((part) => /^\d+$/.test(part))) {
    const count = least === most ? most : `${least} to ${most}`;
    throw new InvalidArgumentError(
      most === 1 ? 'Expected a whole number.' : `Expected ${count} whole numbers, with commas.`,
    );
  }
  return parts.map(Number);
};
const wholeNumber = (text: string) => numbers(1, 1)(text)[0];
const triple = (text: string) => [...numbers(1, 3)(text), 0, 0].slice(0, 3);
const collect = (value: string, earlier: string[] = []) => [...earlier, value];

/** A command's module is loaded only when it is chosen, so that none pays for the libraries of another. */
function action<Argument, Options extends { json?: boolean }>(
  load: () => Promise<(argument: Argument, options: Options) => Promise<ExitCode>>,
) {
  return async (argument: Argument, options: Options) => {
    const command = await load();
    process.exitCode = await command(argument, options).catch((error) => reportFailure(error, options));
  };
}

const program = new Command('shaderscope')
  .description(description)
  .version(version)
  .exitOverride()
  .showHelpAfterError('(add --help for the usage)')
  .addHelpText(
    'after',
    '\nExit codes: 0 success, 1 a fault in the shader or a failed test, 2 wrong usage or setup, 3 a bug in Shaderscope.',
  );

const FILES = [
  '<files...>',
  'a shader, .test file or project, then its other stages, pipeline.yaml or frame.js',
] as const;

function shaderCommand(name: string, summary: string): Command {
  return program
    .command(name)
    .description(summary)
    .option('-D, --define <name[=value]>', 'define a macro; may be repeated', collect)
    .option('-I, --include <folder>', 'also look here for #include files; may be repeated', collect)
    .option('-E, --entry <name>', 'the entry point of the first file')
    .option('-T, --profile <profile>', 'the target profile of the first file, such as ps_6_0')
    .option('--json', 'print one JSON document');
}

const frames = () => new Option('--frames <count>', 'run this many frames and use the last').argParser(wholeNumber);
const validate = () => new Option('--validate', 'also check for shader hazards and ray-tracing faults');

program
  .command('serve')
  .description('serve the IDE and the API')
  .option('--port <port>', 'instead of PORT (3000)')
  .option('--host <host>', 'instead of HOST (127.0.0.1)')
  .option('--data-dir <folder>', 'instead of DATA_DIR')
  .action(action(async () => (await import('./service.ts')).serveCommand));

shaderCommand('compile', 'check shaders and print their WGSL or IR')
  .argument(...FILES)
  .addOption(new Option('--emit <form>', 'what to print').choices(['wgsl', 'ir', 'none']).default('wgsl'))
  .option('--instrument', 'print the traced version')
  .action(action(async () => (await import('./compile.ts')).compileCommand));

shaderCommand('run', 'run shaders on the CPU engine and print the resources')
  .argument(...FILES)
  .addOption(validate())
  .addOption(frames())
  .addOption(new Option('--as <type>', 'print resources as elements of this type').choices(ElementType.options))
  .option('--out <folder>', 'write each resource’s bytes to NAME.bin')
  .action(action(async () => (await import('./run.ts')).runCommand));

shaderCommand('trace', 'print every step of one thread, pixel, vertex, primitive or ray')
  .argument(...FILES)
  .option('--thread <x,y,z>', 'a compute, mesh or amplification thread', triple)
  .addOption(new Option('--stage <stage>', 'with --thread').choices(['compute', 'mesh', 'amplification']))
  .option('--pixel <x,y>', 'a pixel', numbers(2, 2))
  .option('--vertex <index>', 'a vertex', wholeNumber)
  .option('--primitive <index>', 'a geometry shader’s primitive', wholeNumber)
  .option('--instance <index>', 'with --vertex or --primitive', wholeNumber)
  .option('--launch <x,y,z>', 'a ray-generation thread', triple)
  .option('--event <index>', 'which draw or dispatch; by default the last with this stage', wholeNumber)
  .addOption(new Option('--format <format>', 'the trace scheme').choices(['compact', 'pix']))
  .addOption(frames())
  .action(action(async () => (await import('./trace.ts')).traceCommand));

shaderCommand('test', 'run shaders and compare the results with the expected ones')
  .argument('<paths...>', '.test files, projects, folders to search, or shaders with their pipeline.yaml')
  .addOption(validate())
  .addOption(frames())
  .action(action(async () => (await import('./test.ts')).testCommand));

for (const [name, summary] of [
  ['backup', 'write every session of DATABASE_URL or DATA_DIR to a file'],
  ['restore', 'add the sessions of a backup to DATABASE_URL or DATA_DIR'],
] as const) {
  program
    .command(name)
    .description(summary)
    .argument('<file>')
    .option('--data-dir <folder>', 'instead of DATA_DIR')
    .option('--json', 'print one JSON document')
    .action(action(async () => (await import('./service.ts')).STORE_COMMANDS[name]));
}

// Piping into `head` is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

await program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.usage;
});
