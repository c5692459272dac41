import type { Terminal } from "../../computer/terminal/index.js";
import { applyScreen, type ServerMessage, type Usage } from "../../protocol/index.js";
import type { Directory } from "../store/directory.js";
import type { ComputerHost, HostEvent } from "./host.js";

export interface Viewer {
  /** A screen has appeared or, without a terminal, gone. */
  show(screen: string, terminal: Terminal | undefined): void;
  /** Something that may be dropped if the viewer is behind. */
  offer(message: ServerMessage): void;
}

interface Audience {
  readonly viewers: Set<Viewer>;
  readonly screens: Map<string, Terminal>;
}

export const UNUSED: Usage = { cpuMs: 0, memoryBytes: 0, droppedEvents: 0 };

/**
 * What this process knows of running computers. A computer sends its screens once however many are watching, and
 * the copies here let each viewer take changes at its own pace, so a slow one costs no more memory than a quick one.
 */
export class Viewers {
  readonly usage = new Map<number, Usage>();
  private readonly audiences = new Map<number, Audience>();

  constructor(
    private readonly host: ComputerHost,
    private readonly directory: Directory,
    private readonly onError: (error: unknown) => void,
  ) {
    host.on("event", (id, event) => this.observe(id, event));
    directory.computers.on("change", (id, record) => record || this.usage.delete(Number(id)));
  }

  /** Returns the function that ends it. */
  watch(id: number, viewer: Viewer): () => void {
    const audience: Audience = this.audiences.get(id) ?? { viewers: new Set(), screens: new Map() };
    if (audience.viewers.size === 0) this.host.send(id, { type: "watch" });
    this.audiences.set(id, audience);
    audience.viewers.add(viewer);
    for (const [screen, terminal] of audience.screens) viewer.show(screen, terminal);
    return () => {
      audience.viewers.delete(viewer);
      if (audience.viewers.size > 0) return;
      this.audiences.delete(id);
      this.host.send(id, { type: "unwatch" });
    };
  }

  private observe(id: number, event: HostEvent): void {
    const audience = this.audiences.get(id);
    const viewers = audience?.viewers ?? [];
    switch (event.type) {
      case "placed":
        this.usage.delete(id);
        if (audience) this.host.send(id, { type: "watch" });
        break;
      case "status":
        this.directory.noteStatus(id, { on: event.on, label: event.label }).catch(this.onError);
        break;
      case "usage":
        if (this.directory.computers.get(id)) this.usage.set(id, event.usage);
        for (const viewer of viewers) viewer.offer({ type: "usage", computer: id, ...event.usage });
        break;
      case "sound":
      case "advice":
        for (const viewer of viewers) viewer.offer(event);
        break;
      case "screenGone":
        audience?.screens.delete(event.screen);
        for (const viewer of viewers) viewer.show(event.screen, undefined);
        break;
      case "screen": {
        const known = audience?.screens.get(event.screen);
        // Changes may still be on their way from an earlier watch. A whole screen comes with its palette.
        if (!audience || (!known && !event.palette)) break;
        const terminal = applyScreen(known, event);
        if (known) break;
        audience.screens.set(event.screen, terminal);
        for (const viewer of viewers) viewer.show(event.screen, terminal);
      }
    }
  }
}
