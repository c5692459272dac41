import type { Remote } from "../computers/remote.js";
import { type Child, element } from "../ui/dom.js";

/** Leads a turtle's owner to the 3D view. */
export function worldLink(remote: Remote): Child {
  const { id, access } = remote.info;
  if (access !== "owner") return false;
  // A site keeps trails from the first look on, and the view should show what was done on this page.
  remote.session.onConnect(() => void Promise.allSettled([remote.request("viewChanges", {})]), remote.signal);
  return element("a", { href: `#/world/${id}` }, "See it in 3D");
}
