/** A panel for the turtle's map, and for each monitor and speaker. */
import type { ComputerInfo } from "../../../../protocol/index.js";
import { Screen } from "../screen/screen.js";
import { Speaker } from "../sound/speaker.js";
import { button } from "../ui/controls.js";
import { box, type Child, element, onAbort, span } from "../ui/dom.js";
import { attempt } from "../ui/toast.js";
import type { ShownComputer } from "./remote.js";

type Device = ComputerInfo["devices"][number];

const PANELS: Readonly<Record<string, (remote: ShownComputer, device: Device) => HTMLElement>> = {
  monitor: monitorPanel,
  speaker: speakerPanel,
};

export function devicePanels(remote: ShownComputer): HTMLElement {
  const panels = box("devices");
  const attached = new Map<string, AbortController>();

  remote.observe(({ devices }) => {
    const present = new Map(
      devices
        .filter(({ type }) => Object.hasOwn(PANELS, type))
        .map((device) => [`${device.type}:${device.name}`, device]),
    );
    for (const [key, life] of attached) {
      if (present.has(key)) continue;
      life.abort();
      attached.delete(key);
    }
    for (const [key, device] of present) {
      if (attached.has(key)) continue;
      const life = new AbortController();
      const shown = panels.appendChild(PANELS[device.type](remote.until(life.signal), device));
      onAbort(life.signal, () => shown.remove());
      attached.set(key, life);
    }
  });
  return panels;
}

export function mapPanel(remote: ShownComputer, link?: Child): HTMLElement {
  const map = panel(["Map", span("muted"), link], follow(remote, "map").element);
  map.classList.add("map");
  return map;
}

const panel = (head: Child[], body?: Child): HTMLElement =>
  element("figure", { className: "card panel" }, element("figcaption", {}, ...head), body);

function heading(remote: ShownComputer, title: string, { name }: Device, ...controls: Child[]): Child[] {
  const detach = button(
    { label: `Detach ${name}`, icon: "close", run: () => remote.request("detach", { name }) },
    "quiet",
  );
  return [title, span("muted", name), ...controls, remote.info.access === "owner" && detach];
}

function follow(remote: ShownComputer, name: string): Screen {
  const screen = new Screen(remote.signal);
  remote.on("screen", (update) => update.screen === name && screen.update(update));
  return screen;
}

function monitorPanel(remote: ShownComputer, device: Device): HTMLElement {
  const screen = follow(remote, `monitor:${device.name}`);
  if (remote.mayControl) {
    screen.canvas.classList.add("touchable");
    screen.canvas.onclick = (event) =>
      attempt(() => remote.request("touch", { monitor: device.name, ...screen.cellAt(event) }));
  }
  const enlarge = button(
    { label: "Full screen", icon: "fullScreen", run: () => screen.element.requestFullscreen() },
    "quiet",
  );
  return panel(heading(remote, "Monitor", device, document.fullscreenEnabled && enlarge), screen.element);
}

function speakerPanel(remote: ShownComputer, device: Device): HTMLElement {
  const speaker = new Speaker();
  const setMuted = (muted: boolean): void => {
    speaker.stop();
    mute.hidden = muted;
    unmute.hidden = !muted;
  };
  const mute = button({ label: "Mute", icon: "sound", run: () => setMuted(true) }, "quiet");
  const unmute = button({ label: "Unmute", icon: "muted", run: () => setMuted(false) }, "quiet");
  setMuted(false);
  remote.on("sound", ({ speaker: name, sound }) => name === device.name && !mute.hidden && speaker.play(sound));
  onAbort(remote.signal, () => speaker.stop());
  return panel(heading(remote, "Speaker", device, mute, unmute));
}
