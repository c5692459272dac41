import { box, element, fill, span } from "../ui/dom.js";
import type { Remote } from "./remote.js";

/** A computer's name, model and state, kept up to date. */
export function nameplate(remote: Remote): HTMLElement {
  const plate = box("nameplate");
  remote.observe(({ on, shares }) => {
    const state = on ? "On" : "Off";
    const badge = remote.mayControl ? shares.length > 0 && "Shared" : "View only";
    fill(
      plate,
      element("span", { className: on ? "lamp on" : "lamp", role: "img", title: state, ariaLabel: state }),
      element("strong", { title: remote.name }, remote.name),
      span("muted", remote.description, badge && span("badge", badge)),
    );
  });
  return plate;
}
