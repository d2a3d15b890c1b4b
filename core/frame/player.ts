import type { PreparedProject } from '../compile/prepared.ts';
import type { Compiler } from '../compile/program.ts';
import type { Engine } from '../engines/engine.ts';
import { formatNamed } from '../ir/formats.ts';
import type { ProjectResource } from '../project/resource-schema.ts';
import type { FrameInputs } from '../project/schema.ts';
import { type Command, isEvent } from './commands.ts';
import { builtInWrites, defaultFrame } from './default-frame.ts';
import { executeCommands } from './execute/execute.ts';
import { Report } from './messages.ts';
import { type PlayOptions, probesFor } from './probes.ts';
import { Replay } from './replay.ts';
import { ResourceSet } from './resource-set.ts';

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
}

function lastWrittenTexture(commands: readonly Command[], resources: ResourceSet): string | undefined {
  const written = commands.flatMap((command) => {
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
  private readonly start: ResourceSet;
  private last: PlayedFrame | undefined;
  private size: FrameInputs['size'] | undefined;

  constructor(
    readonly engine: Engine,
    readonly compiler: Compiler,
    public prepared: PreparedProject,
  ) {
    this.start = new ResourceSet(engine);
  }

  private fitResources(size: FrameInputs['size']): void {
    if (String(size) === String(this.size)) return;
    for (const resource of this.prepared.project.resources) {
      const followsFrame = resource.kind === 'texture' && (!resource.width || !resource.height);
      if (!this.size || followsFrame) this.start.declare(resource, size);
    }
    this.start.trim();
    this.size = size;
  }

  private endFrame(): void {
    this.last?.replay.release();
    this.last?.resources.commit();
    this.last = undefined;
  }

  /** Gives one resource new settings or contents, and leaves the others as the last frame left them. */
  redeclare(resource: ProjectResource): void {
    const { project } = this.prepared;
    const resources = project.resources.map((old) => (old.name === resource.name ? resource : old));
    this.prepared = { ...this.prepared, project: { ...project, resources } };
    this.endFrame();
    if (this.size) this.start.declare(resource, this.size);
  }

  /** Resolves once the frame's work is queued. Await it, and any use of the last frame's replay, before the next. */
  async play(inputs: FrameInputs, options: PlayOptions = {}): Promise<PlayedFrame> {
    const { project } = this.prepared;
    this.endFrame();
    this.fitResources(inputs.size);

    const report = new Report();
    const commands = [...builtInWrites(project, inputs), ...defaultFrame(this.prepared, this.start)];
    const shared = { compiler: this.compiler, pipelines: project.pipelines, probes: probesFor(options) };
    const resources = this.start.fork();
    try {
      await executeCommands({ ...shared, resources, report }, commands);
    } catch (error) {
      resources.release();
      throw error;
    }
    const output = project.output ?? lastWrittenTexture(commands, resources);
    const replay = new Replay({ ...shared, resources: this.start }, commands);
    this.last = { inputs, commands, report, resources, output, replay };
    return this.last;
  }

  /** Frees the resources. Another frame would start from the project's first contents. */
  release(): void {
    this.last?.replay.release();
    this.last?.resources.release();
    this.start.release();
    this.last = undefined;
    this.size = undefined;
  }
}
