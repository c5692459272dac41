/** The server's side of CraftOS-PC's raw protocol, for computers in this process or behind a session. */

import { fromLatin1 } from "../../base/bytes.js";
import { messageOf } from "../../base/errors.js";
import { platform } from "../../base/platform.js";
import { overLimit } from "../../base/settings/index.js";
import { fromUnicode, type Terminal, toUnicode } from "../../computer/terminal/index.js";
import { diskOf } from "../disk.js";
import type { ComputerView, SiteView } from "../site-view.js";
import { answer, OPEN_FLAG, OPERATION } from "./files.js";
import { encodeFrame, FrameReader, SHORT_FRAME } from "./frames.js";
import { type Field, PACKET, pack, screenFields, Unpacker, u16, u32 } from "./packets.js";
import { Window } from "./window.js";

export interface RawHost {
  readonly view: SiteView;
  readonly rawPacketSize: number;
  /** Sends one whole frame. */
  write(frame: string): void;
  /** Whether the client has yet to take what it was sent. Screens wait meanwhile. */
  isBehind(): boolean;
  /** The session is over: the client has quit, or has passed the limit that `problem` names. */
  end(problem?: string): void;
}

const FEATURE = { packetChecksum: 1, files: 2, announce: 4 };
const WINDOW_ACTION = { open: 0, close: 1, quit: 2 };
const MESSAGE_BOX = { error: 0x10, warning: 0x20 };
const MOST_WINDOWS = 256;
/** Requests are numbered in one byte, but the VS Code extension sends one for every file of a folder at once. */
const MOST_FILE_REQUESTS = 4096;
/** No computer has such a path, and up to 256 are kept while their contents are awaited. */
const LONGEST_PATH = 32_768;
const FRAME_MS = 20;
/** How often computers and monitors are looked for, since only screens say when they change. */
const SURVEY_MS = 250;
/** A message box stays until it is dismissed, so one that is repeated at each key press is shown only so often. */
const REPEAT_MS = 10_000;

export class RawSession {
  private readonly reader: FrameReader;
  private readonly windows = new Map<number, Window>();
  private readonly dismissed = new WeakSet<Terminal>();
  private cancelSurvey: (() => void) | undefined;
  private cancelFrame: (() => void) | undefined;
  /** What both sides support, once the client has said. */
  private features: number | undefined;
  /** The files that have been opened to write and await their contents, by request. */
  private readonly writes = new Map<number, { readonly operation: number; readonly path: string }>();
  private readonly fileWork = { last: Promise.resolve(), count: 0, bytes: 0 };
  private lastNotice = { text: "", until: 0 };
  private isOver = false;

  constructor(private readonly host: RawHost) {
    this.reader = new FrameReader(host.rawPacketSize);
    this.survey();
  }

  receive(chunk: string): void {
    try {
      for (const packet of this.reader.read(chunk)) if (!this.isOver) this.handle(packet);
    } catch (error) {
      void this.quit(messageOf(error));
    }
  }

  tell(text: string, kind: keyof typeof MESSAGE_BOX = "warning"): void {
    if (text === this.lastNotice.text && platform.now() < this.lastNotice.until) return;
    this.lastNotice = { text, until: platform.now() + REPEAT_MS };
    this.send(PACKET.messageBox, 0, [u32(MESSAGE_BOX[kind]), "Moonrack", fromUnicode(text)]);
  }

  /** Finishes the file requests that have been made, and tells the client to go. */
  async quit(problem?: string): Promise<void> {
    if (this.isOver) return;
    this.refresh();
    this.close();
    if (problem === undefined) await this.fileWork.last;
    else this.tell(problem, "error");
    this.send(PACKET.window, 0, [WINDOW_ACTION.quit, new Uint8Array(6)]);
    this.host.end(problem);
  }

  /** Stops without a word, because the client has gone. */
  close(): void {
    this.isOver = true;
    this.cancelSurvey?.();
    this.cancelFrame?.();
    for (const { view } of this.windows.values()) view.close();
  }

  private send(type: number, window: number, fields: readonly Field[]): void {
    const packet = pack([type, window, ...fields]);
    if (this.features === undefined && packet.length > SHORT_FRAME * 0.75 - 2) return;
    const sumsPacket = type !== PACKET.features && (this.features ?? 0) & FEATURE.packetChecksum;
    this.host.write(encodeFrame(packet, sumsPacket ? "packet" : "text"));
  }

  private survey(): void {
    this.cancelSurvey = platform.setTimer(SURVEY_MS, () => this.survey());
    this.refresh();
  }

  private refresh(): void {
    if (this.host.isBehind()) return;
    this.findWindows();
    for (const window of this.windows.values()) {
      const { id, terminal, title, computer, monitor } = window;
      const description = `${title} ${terminal.width} ${terminal.height}`;
      if (description !== window.announced) {
        window.announced = description;
        const number = monitor || computer.id > 254 ? 0 : computer.id + 1;
        this.send(PACKET.window, id, [WINDOW_ACTION.open, number, u16(terminal.width), u16(terminal.height), title]);
      }
      if (!window.isChanged) continue;
      window.isChanged = false;
      window.view.takeChanges();
      this.send(PACKET.screen, id, screenFields(terminal));
    }
  }

  private refreshSoon(): void {
    this.cancelFrame ??= platform.setTimer(FRAME_MS, () => {
      this.cancelFrame = undefined;
      this.refresh();
    });
  }

  private findWindows(): void {
    const screens = new Map(
      this.host.view
        .computers()
        .flatMap((computer) =>
          [undefined, ...computer.monitors].map(
            (monitor) => [(monitor ?? computer).terminal, { computer, monitor }] as const,
          ),
        ),
    );
    for (const window of this.windows.values()) if (!screens.delete(window.terminal)) this.closeWindow(window);
    let id = 0;
    for (const [terminal, { computer, monitor }] of screens) {
      while (this.windows.has(id)) id++;
      if (id === MOST_WINDOWS || this.dismissed.has(terminal)) continue;
      this.windows.set(id, new Window(id, computer, monitor, () => this.refreshSoon()));
    }
  }

  private closeWindow({ id, view }: Window): void {
    view.close();
    this.windows.delete(id);
    this.send(PACKET.window, id, [WINDOW_ACTION.close, new Uint8Array(6)]);
  }

  private handle(packet: Uint8Array): void {
    const fields = new Unpacker(packet);
    const [type, id] = [fields.u8(), fields.u8()];
    const window = this.windows.get(id);
    try {
      if (type === PACKET.features) this.agree(fields.u16());
      else if (type === PACKET.window) this.changeWindow(window, fields);
      else if (type === PACKET.key) window?.key(fields);
      else if (type === PACKET.mouse) window?.mouse(fields);
      else if (type === PACKET.event && window) this.event(window.computer, fields);
      else if (window && (this.features ?? 0) & FEATURE.files) {
        if (type === PACKET.fileRequest) this.fileRequest(window, fields);
        else if (type === PACKET.fileData) this.fileData(window, fields);
      }
    } catch (error) {
      // A packet that makes no sense is skipped, like one with a bad checksum.
      if (!(error instanceof RangeError)) throw error;
    }
  }

  private agree(offered: number): void {
    this.features = offered & (FEATURE.packetChecksum | FEATURE.files | FEATURE.announce);
    this.send(PACKET.features, 0, [u16(this.features)]);
    for (const window of this.windows.values()) {
      if (offered & FEATURE.announce) window.announced = "";
      window.isChanged = true;
    }
    this.refreshSoon();
  }

  private changeWindow(window: Window | undefined, fields: Unpacker): void {
    const action = fields.u8();
    if (action === WINDOW_ACTION.quit) void this.quit();
    else if (window && action === WINDOW_ACTION.close) {
      this.dismissed.add(window.terminal);
      this.closeWindow(window);
      if (this.windows.size === 0) void this.quit();
    } else if (window && action === WINDOW_ACTION.open && !window.monitor) {
      const [, width, height] = [fields.u8(), fields.u16(), fields.u16()];
      if (width > 0 && height > 0) window.computer.resize?.({ width, height });
    }
  }

  private event(computer: ComputerView, fields: Unpacker): void {
    const [length, name] = [fields.u8(), fields.string()];
    if (name === "terminate") computer.send({ type: name });
    else if (name === "paste" && fields.u8() === 3) {
      const [line] = fields
        .string()
        .slice(0, computer.view.limits.pasteLength)
        .split(/[\r\n]/, 1);
      computer.send({ type: name, text: toUnicode(line) });
    } else if (name !== "paste") {
      // A server takes no event but input.
      const args = Array.from({ length }, () => fields.value());
      this.host.view.site?.send({ type: "event", computer: computer.info.id, name, args });
    }
  }

  private fileRequest({ id, computer }: Window, fields: Unpacker): void {
    const [operation, request, path] = [fields.u8(), fields.u8(), fields.string()];
    if (path.length > LONGEST_PATH) throw new RangeError("The path is too long");
    const disk = diskOf(this.host.view, computer.info.id);
    if (operation >> 3 !== OPERATION.open >> 3) {
      const to = operation === OPERATION.copy || operation === OPERATION.move ? fields.string() : "";
      this.inTurn(path.length + to.length, async () =>
        this.send(PACKET.fileResponse, id, [operation, request, pack(await answer(disk, operation, path, to))]),
      );
    } else if (operation & OPEN_FLAG.write) this.writes.set(request, { operation, path });
    else {
      const reply = (failed: boolean, bytes: Uint8Array): void =>
        this.send(PACKET.fileData, id, [failed, request, u32(bytes.length), bytes]);
      this.inTurn(path.length, () =>
        disk.read(path, this.host.view.site && this.host.rawPacketSize).then(
          (bytes) => reply(false, bytes),
          (error) => reply(true, fromLatin1(messageOf(error))),
        ),
      );
    }
  }

  private fileData({ id, computer }: Window, fields: Unpacker): void {
    const [, request, bytes] = [fields.u8(), fields.u8(), fields.bytes(fields.u32())];
    const { operation = OPERATION.openToWrite, path } = this.writes.get(request) ?? {};
    const reply = (problem: string): void => this.send(PACKET.fileResponse, id, [operation, request, problem]);
    this.writes.delete(request);
    if (path === undefined) return void reply("No file is open for this data");
    const disk = diskOf(this.host.view, computer.info.id);
    this.inTurn(bytes.length, () =>
      disk.write(path, bytes, (operation & OPEN_FLAG.append) !== 0).then(
        () => reply(""),
        (error) => reply(messageOf(error)),
      ),
    );
  }

  /** File requests run one after another, so that a read sees the write before it. */
  private inTurn(bytes: number, work: () => Promise<void>): void {
    const { fileWork, host } = this;
    if (fileWork.count >= MOST_FILE_REQUESTS || fileWork.bytes > host.rawPacketSize) {
      throw new Error(overLimit("Too many file requests at once", "rawPacketSize"));
    }
    fileWork.count++;
    fileWork.bytes += bytes;
    fileWork.last = fileWork.last.then(work).then(() => {
      fileWork.count--;
      fileWork.bytes -= bytes;
    });
  }
}
