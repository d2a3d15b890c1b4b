import type { PreparedProject } from '../compile/prepared.ts';
import type { Compiler } from '../compile/program.ts';
import type { Engine } from '../engines/engine.ts';
import { formatNamed } from '../ir/formats.ts';
import { withMeshFile } from '../project/contents.ts';
import { frameScriptOf } from '../project/files.ts';
import type { Pipeline } from '../project/pipeline-schema.ts';
import type { ProjectResource } from '../project/resource-schema.ts';
import type { FrameInputs } from '../project/schema.ts';
import { Captor, type Presentation } from './capture/captor.ts';
import { type Capture, restoreResources } from './capture/capture.ts';
import { applyDriverState, driverStateOf } from './capture/driver-state.ts';
import { type Command, isEvent } from './commands.ts';
import { builtInWrites, defaultFrame } from './default-frame.ts';
import type { Context } from './execute/context.ts';
import { executeCommands } from './execute/execute.ts';
import { type Message, Report } from './messages.ts';
import { type PlayOptions, probesFor } from './probes.ts';
import { shapesStructures, structureBuilds } from './rays/build.ts';
import { Replay } from './replay.ts';
import { ResourceSet } from './resource-set.ts';
import type { ScriptSession } from './script/session.ts';

export type { PlayOptions };

/** Valid until the player's next frame. */
export interface PlayedFrame {
  readonly inputs: FrameInputs;
  readonly commands: readonly Command[];
  readonly report: Report;
  /** As the frame left them. */
  readonly resources: ResourceSet;
  /** The name of the texture to show, if the frame wrote any. */
  readonly output?: string;
  readonly replay: Replay;
  /** The project's, then those that its script has made. */
  readonly pipelines: readonly Pipeline[];
  readonly programs: Pick<Context, 'compiler' | 'pipelines' | 'probes'>;
  readonly presentation: Presentation;
  /** Those that the script asked for and this frame completed. */
  readonly captures: readonly Capture[];
}

function lastWrittenTexture(commands: readonly Command[], resources: ResourceSet): string | undefined {
  const written = commands.flatMap((command) => {
    if (command.kind === 'copy' || command.kind === 'copyRows')
      return [command.kind === 'copy' ? command.to : command.to.resource];
    if (command.kind === 'fill') return [command.resource];
    if (!isEvent(command)) return command.kind === 'clear' ? [command.target.resource] : [];
    const stored = Object.values(command.bindings).flatMap((bound) =>
      'access' in bound && bound.access === 'write' ? [bound.resource] : [],
    );
    return [
      ...stored.toReversed(),
      ...('targets' in command ? command.targets.slice(0, 1) : []).map(({ resource }) => resource),
    ];
  });
  return written.findLast((name) => {
    const declaration = resources.declaration(name);
    return declaration.kind === 'texture' && !formatNamed(declaration.format).depth;
  });
}

/** Runs a project frame after frame on one engine. Resources persist from each frame to the next. */
export class Player {
  readonly captor: Captor;
  private readonly start: ResourceSet;
  private last: PlayedFrame | undefined;
  private size: FrameInputs['size'] | undefined;
  private structuresAreBuilt = false;
  /** What validation found when it built them; absent if it was off. */
  private buildMessages: readonly Message[] | undefined;
  private readonly redeclared = new Map<string, ProjectResource>();
  private script: ScriptSession | undefined;
  /** The project's, then those that its script has made. */
  private pipelines: Pipeline[];
  private readonly replayCompiler: Compiler | undefined;

  /** With a `capture`, every frame is that capture's commands on its resources, with the shaders of `prepared`. */
  constructor(
    readonly engine: Engine,
    readonly compiler: Compiler,
    public prepared: PreparedProject,
    readonly capture?: Capture,
  ) {
    this.start = new ResourceSet(engine);
    this.pipelines = [...prepared.project.pipelines];
    this.replayCompiler = capture && applyDriverState(compiler, capture.driver, driverStateOf(engine));
    this.captor = new Captor(() => ({ ...this.prepared.project, pipelines: [...this.pipelines] }));
  }

  private async declare(resource: ProjectResource, size: FrameInputs['size']): Promise<void> {
    this.start.declare(await withMeshFile(resource, this.prepared.project.files), size);
    this.script?.redeclared(resource);
  }

  private async fitResources(size: FrameInputs['size']): Promise<void> {
    for (const resource of this.redeclared.values()) await this.declare(resource, size);
    this.redeclared.clear();
    if (String(size) === String(this.size)) return;
    if (this.capture) restoreResources(this.start, this.capture.start);
    else {
      // A capture has one size throughout.
      await this.captor.interrupt(this.start);
      for (const resource of this.size ? this.start.declarations : this.prepared.project.resources) {
        const followsFrame = resource.kind === 'texture' && (!resource.width || !resource.height);
        if (this.size && !followsFrame) continue;
        await this.declare(resource, size);
      }
    }
    this.start.trim();
    this.size = size;
  }

  private endFrame(): void {
    this.last?.replay.release();
    if (this.capture) this.last?.resources.release();
    else this.last?.resources.commit();
    // Memory of a shape that a script made once would otherwise be kept for ever.
    if (this.last?.commands.some(({ kind }) => kind === 'declare')) this.start.trim();
    this.last = undefined;
  }

  /** Gives one resource new settings or contents, and leaves the others as the last frame left them. */
  redeclare(resource: ProjectResource): void {
    const { project } = this.prepared;
    const resources = project.resources.map((old) => (old.name === resource.name ? resource : old));
    this.prepared = { ...this.prepared, project: { ...project, resources } };
    this.endFrame();
    this.structuresAreBuilt &&= !shapesStructures(project, resource);
    if (this.size) this.redeclared.set(resource.name, resource);
  }

  /** Builds the project's structures if they are stale. Their faults are reported in every validated frame. */
  private async buildStructures(context: Context): Promise<Command[]> {
    const validates = context.probes.some(({ instruments }) => instruments.hazards);
    const isStale = !this.structuresAreBuilt || (validates && !this.buildMessages);
    const commands = isStale ? structureBuilds(this.prepared.project) : [];
    const report = new Report();
    await executeCommands({ ...context, report }, commands);
    if (isStale) this.buildMessages = validates ? report.messages : undefined;
    for (const message of (validates && this.buildMessages) || report.messages) context.report.add(message);
    return commands;
  }

  private async runFrame(context: Context, inputs: FrameInputs): Promise<readonly Command[]> {
    const { capture, prepared } = this;
    if (capture) {
      for (const message of capture.messages) context.report.add(message);
      context.report.deviceRemoved = capture.deviceRemoved;
      await executeCommands(context, capture.commands);
      return capture.commands;
    }
    const source = frameScriptOf(prepared.project);
    const builds = await this.buildStructures(context);
    const rest = [...builtInWrites(prepared.project, inputs), ...(source ? [] : defaultFrame(prepared, this.start))];
    await executeCommands(context, rest);
    const commands = [...builds, ...rest];
    this.structuresAreBuilt = true;
    if (!source) return commands;
    if (!this.script) {
      const { ScriptSession } = await import('./script/session.ts');
      this.script = await ScriptSession.open(source, prepared, inputs, this.pipelines);
    }
    this.captor.beginFrame(inputs, commands, context.report);
    await this.script.run({ context, commands, captor: this.captor, prepared, inputs });
    await this.captor.endFrame(context.resources);
    return commands;
  }

  /** Resolves once the frame's work is queued. Await it, and any use of the last frame's replay, before the next. */
  async play(given: FrameInputs, options: PlayOptions = {}): Promise<PlayedFrame> {
    const inputs = this.capture?.inputs ?? given;
    this.endFrame();
    this.script?.sweep(this.start);
    await this.fitResources(inputs.size);

    const report = new Report();
    const { pipelines, replayCompiler: compiler = this.compiler } = this;
    const shared = { compiler, pipelines, probes: probesFor(options) };
    const resources = this.start.fork();
    const commands = await this.runFrame({ ...shared, resources, report }, inputs).catch((error: unknown) => {
      resources.release();
      // A script that failed has left its objects half changed.
      if (this.script) this.release();
      throw error;
    });
    const views = new Map(
      commands.flatMap((command) => (command.kind === 'present' ? [[command.view, command.resource]] : [])),
    );
    const [presented] = views.values();
    const output = presented ?? this.prepared.project.output ?? lastWrittenTexture(commands, resources);
    const replay = new Replay({ ...shared, resources: this.start }, commands);
    this.last = {
      inputs,
      commands,
      report,
      resources,
      output,
      replay,
      pipelines,
      programs: shared,
      presentation: this.captor.presentation(views),
      captures: this.captor.takeFinished(),
    };
    return this.last;
  }

  /** `frame` must be the last that it played. */
  captureFrame(frame: PlayedFrame, name = `Frame ${frame.inputs.index}`): Promise<Capture> {
    return this.captor.captureFrame(name, this.start, frame);
  }

  /** Frees the resources. Another frame would start from the project's first contents. */
  release(): void {
    this.last?.replay.release();
    this.last?.resources.release();
    this.start.release();
    this.captor.reset();
    this.pipelines = [...this.prepared.project.pipelines];
    this.last = undefined;
    this.size = undefined;
    this.structuresAreBuilt = false;
    this.script = undefined;
  }
}
