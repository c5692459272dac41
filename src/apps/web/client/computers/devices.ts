/** A panel for the turtle's map, and for each monitor and speaker. */
import type { DeviceInfo } from "../../../../site/messages.js";
import { Screen } from "../screen/screen.js";
import { Speaker } from "../sound/speaker.js";
import { button } from "../ui/controls.js";
import { box, type Child, keyedParts, onAbort, panel, span } from "../ui/dom.js";
import { attempt } from "../ui/toast.js";
import { ShownComputer } from "./remote.js";

const PANELS: Readonly<Record<string, (remote: ShownComputer, device: DeviceInfo) => HTMLElement>> = {
  monitor: monitorPanel,
  speaker: speakerPanel,
};

export function devicePanels(remote: ShownComputer): HTMLElement {
  const panels = box("devices");
  const show = keyedParts((device: DeviceInfo, removed) => {
    const computer = new ShownComputer(remote.host, remote.info, AbortSignal.any([remote.signal, removed]));
    return panels.appendChild(PANELS[device.type](computer, device));
  });
  remote.observe(({ devices }) => {
    const present = devices.filter(({ type }) => Object.hasOwn(PANELS, type));
    show(new Map(present.map((device) => [`${device.type}:${device.name}`, device])));
  });
  return panels;
}

export const mapPanel = (remote: ShownComputer, link?: Child): HTMLElement =>
  panel("map", ["Map", span("muted"), link], follow(remote, "map").element);

function heading(remote: ShownComputer, title: string, { name }: DeviceInfo, ...controls: Child[]): Child[] {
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

function monitorPanel(remote: ShownComputer, device: DeviceInfo): HTMLElement {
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
  return panel("", heading(remote, "Monitor", device, document.fullscreenEnabled && enlarge), screen.element);
}

function speakerPanel(remote: ShownComputer, device: DeviceInfo): HTMLElement {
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
  return panel("", heading(remote, "Speaker", device, mute, unmute));
}
