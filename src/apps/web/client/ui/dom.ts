/** Builds elements. A string always becomes a text node, so nothing that a user wrote is ever parsed as markup. */

/** `false` and `undefined` are left out, so a child can be conditional. */
export type Child = Node | string | false | undefined;

type Properties<Element> = Partial<Omit<Element, "innerHTML" | "outerHTML" | "style">>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

export const box = (className: string, ...children: Child[]): HTMLDivElement =>
  element("div", { className }, ...children);

export const span = (className: string, ...children: Child[]): HTMLSpanElement =>
  element("span", { className }, ...children);

export const cssColour = (colour: number): string => `#${colour.toString(16).padStart(6, "0")}`;

/** A card with a caption. */
export const panel = (className: string, caption: Child[], body?: Child): HTMLElement =>
  element("figure", { className: `card panel ${className}` }, element("figcaption", {}, ...caption), body);

/** Replaces an element's children. */
export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  return parent;
}

export function svg(
  tag: keyof SVGElementTagNameMap,
  attributes: Record<string, string>,
  ...children: Child[]
): Element {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return fill(node, ...children);
}

export const onAbort = (signal: AbortSignal, cleanUp: () => void): void =>
  signal.addEventListener("abort", cleanUp, { once: true });

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Runs `refresh` now, and again a while after each run for as long as the tab is in view. One that fails is skipped. */
export async function keepFresh(refresh: () => unknown, milliseconds: number, signal: AbortSignal): Promise<void> {
  for (let isFirst = true; !signal.aborted; isFirst = false) {
    if (isFirst || !document.hidden) await Promise.allSettled([(async () => refresh())()]);
    await pause(milliseconds);
  }
}

/**
 * Keeps one part of a page for each key of the latest map that the returned function was given. `add` puts a new part
 * in the page, and is given a signal that aborts when that part is removed.
 */
export function keyedParts<Item>(
  add: (item: Item, removed: AbortSignal) => Element,
): (items: ReadonlyMap<unknown, Item>) => void {
  const lives = new Map<unknown, AbortController>();
  return (items) => {
    for (const [key, life] of lives) if (!items.has(key) && lives.delete(key)) life.abort();
    for (const [key, item] of items) {
      if (lives.has(key)) continue;
      const life = new AbortController();
      lives.set(key, life);
      const part = add(item, life.signal);
      onAbort(life.signal, () => part.remove());
    }
  };
}
