import { svg } from "./dom.js";

/** Strokes on a grid of 16 by 16. */
const PATHS = {
  add: "M8 3v10M3 8h10",
  close: "M4 4l8 8M12 4l-8 8",
  collapsed: "M6 4l4 4-4 4",
  copy: "M6 6h8v8H6zM3.5 10H2V2h8v1.5",
  download: "M8 2v8M5 7l3 3 3-3M2 11v3h12v-3",
  edit: "M2 14l1-4 8-8 3 3-8 8zM9.5 3.5l3 3",
  expanded: "M4 6l4 4 4-4",
  file: "M3 2h6l4 4v8H3zM9 2v4h4",
  folder: "M2 3h4l2 2h6v8H2z",
  fullScreen: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4",
  help: "M5.5 5.5a2.5 2.5 0 1 1 3.6 2.3C8.3 8.2 8 8.7 8 10M8 13h.1",
  keyboard: "M1 4h14v9H1zM4 7h.1M7 7h2M12 7h.1M5 10h6",
  monitor: "M2 3h12v8H2zM5 14h6M8 11v3",
  more: "M2 7.5h1v1H2zM7.5 7.5h1v1h-1zM13 7.5h1v1h-1z",
  muted: "M2 6h2l4-3v10l-4-3H2zM11 6l4 4M15 6l-4 4",
  network: "M8 9v5M5.5 9.5a3.5 3.5 0 1 1 5 0M3.5 11.5a6.3 6.3 0 1 1 9 0",
  power: "M8 2v6M4.5 4.5a5.3 5.3 0 1 0 7 0",
  reboot: "M13.3 9a5.4 5.4 0 1 1-1-4.3M13 2v3.5H9.5",
  remove: "M2 4h12M6 4V2h4v2M4 4l.7 10h6.6L12 4",
  run: "M4 2.5v11L13 8z",
  save: "M3 8.5l3.5 3.5L13 4.5",
  share: "M6 7a2.3 2.3 0 1 0-.01 0M1.5 14a4.5 4.5 0 0 1 9 0M13 5v4M11 7h4",
  signOut: "M7 2H3v12h4M7 8h7M11 5l3 3-3 3",
  sound: "M2 6h2l4-3v10l-4-3H2zM11 6a3 3 0 0 1 0 4M13 4a6 6 0 0 1 0 8",
  terminate: "M4 4h8v8H4z",
  upload: "M8 10V2M5 5l3-3 3 3M2 11v3h12v-3",
  uploadFolder: "M2 3h4l2 2h6v8H2zM8 11V7M6 9l2-2 2 2",
  user: "M8 8a3 3 0 1 0-.01 0M2.5 14.5a5.7 5.7 0 0 1 11 0",
} as const;

export type IconName = keyof typeof PATHS;

export const icon = (name: IconName): Element =>
  svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: PATHS[name] }));
