/** Takes captures: of a whole frame, between two calls of a script, or from one present to another. */
import type { FrameInputs, Project } from '../../project/schema.ts';
import type { Command } from '../commands.ts';
import type { Report } from '../messages.ts';
import type { ResourceSet } from '../resource-set.ts';
import { DEBUG_LAYER_CODES } from '../script/codes.ts';
import { type Capture, checksumsOf, saveResources } from './capture.ts';
import { driverStateOf } from './driver-state.ts';

export const HUD_OPTIONS = ['SHOW_ON_ALL_WINDOWS', 'SHOW_ON_TARGET_WINDOW_ONLY', 'SHOW_ON_NO_WINDOWS'] as const;
export const MAIN_VIEW = 'main';
/** A capture that is never ended ends itself here. */
const MOST_COMMANDS = 200_000;

interface Taking extends Pick<Capture, 'name' | 'inputs' | 'start'> {
  readonly commands: Command[];
  readonly reports: Report[];
  /** Presents still to come, for a capture that they end. */
  presents?: number;
}

/** What a page shows of a frame besides its output. Plain JSON. */
export interface Presentation {
  /** The texture that the frame last presented to each view. */
  readonly views: readonly { readonly view: string; readonly texture: string; readonly showsHud: boolean }[];
  /** A capture that the script asked for. */
  readonly capture: 'none' | 'waiting' | 'capturing';
}

export class Captor {
  /** If set, only presents to this view start and stop a capture. */
  targetView: string | undefined;
  hud: (typeof HUD_OPTIONS)[number] | undefined;
  private frame: { readonly inputs: FrameInputs; readonly report: Report; presented: boolean } | undefined;
  private taking: Taking | undefined;
  private queued: { readonly name: string; readonly frames: number } | undefined;
  private finished: Capture[] = [];

  constructor(private readonly project: () => Project) {}

  /** The overlay shows only once a script has asked for it. */
  presentation(textures: ReadonlyMap<string, string>): Presentation {
    const { hud, targetView = MAIN_VIEW } = this;
    const showsHud = (view: string): boolean =>
      hud === 'SHOW_ON_ALL_WINDOWS' || (hud === 'SHOW_ON_TARGET_WINDOW_ONLY' && view === targetView);
    return {
      views: [...textures].map(([view, texture]) => ({ view, texture, showsHud: showsHud(view) })),
      capture: this.taking ? 'capturing' : this.queued ? 'waiting' : 'none',
    };
  }

  /** `commands` have run already. */
  beginFrame(inputs: FrameInputs, commands: readonly Command[], report: Report): void {
    this.frame = { inputs, report, presented: false };
    this.taking?.commands.push(...commands);
    this.taking?.reports.push(report);
  }

  /** A frame that presents nothing is still shown, so its end counts as a present. */
  async endFrame(resources: ResourceSet): Promise<void> {
    if (!this.frame?.presented) await this.presented(MAIN_VIEW, resources);
  }

  async saw(command: Command, resources: ResourceSet): Promise<void> {
    if ((this.taking?.commands.push(command) ?? 0) >= MOST_COMMANDS) await this.interrupt(resources);
    if (command.kind === 'present') await this.presented(command.view, resources);
  }

  async presented(view: string, resources: ResourceSet): Promise<void> {
    if (this.frame) this.frame.presented = true;
    if (view !== (this.targetView ?? view)) return;
    if (this.taking?.presents !== undefined && --this.taking.presents === 0) await this.interrupt(resources);
    const { queued } = this;
    if (!queued || this.taking) return;
    this.queued = undefined;
    await this.begin(queued.name, resources, queued.frames);
  }

  /** These three give false if a capture is in the way, or there is none to end. */
  async begin(name: string, resources: ResourceSet, presents?: number): Promise<boolean> {
    if (this.taking || !this.frame) return false;
    const { inputs, report } = this.frame;
    this.taking = { name, inputs, start: await saveResources(resources), commands: [], reports: [report], presents };
    return true;
  }

  async end(resources: ResourceSet): Promise<boolean> {
    if (!this.taking || this.taking.presents !== undefined) return false;
    await this.interrupt(resources);
    return true;
  }

  captureNextFrames(name: string, frames: number): boolean {
    if (this.queued) return false;
    this.queued = { name, frames };
    return true;
  }

  /** Ends whatever capture is being taken. */
  async interrupt(resources: ResourceSet): Promise<void> {
    const { taking } = this;
    this.taking = undefined;
    if (taking) this.finished.push(await this.complete(taking, resources));
  }

  private async complete({ name, inputs, start, commands, reports }: Taking, resources: ResourceSet): Promise<Capture> {
    return {
      name,
      project: { ...this.project(), expectations: [] },
      inputs,
      driver: driverStateOf(resources.engine),
      start,
      commands,
      checksums: await checksumsOf(resources),
      // Shaders' messages are found anew by each replay.
      messages: reports.flatMap(({ messages }) => messages).filter(({ code }) => code in DEBUG_LAYER_CODES),
      deviceRemoved: reports.some(({ deviceRemoved }) => deviceRemoved),
    };
  }

  async captureFrame(
    name: string,
    before: ResourceSet,
    {
      inputs,
      commands,
      report,
      resources,
    }: { inputs: FrameInputs; commands: readonly Command[]; report: Report; resources: ResourceSet },
  ): Promise<Capture> {
    const start = await saveResources(before);
    return this.complete({ name, inputs, start, commands: [...commands], reports: [report] }, resources);
  }

  takeFinished(): Capture[] {
    return this.finished.splice(0);
  }

  reset(): void {
    this.targetView = this.hud = this.frame = this.taking = this.queued = undefined;
    this.finished = [];
  }
}
