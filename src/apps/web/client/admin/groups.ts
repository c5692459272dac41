import { field, textInput } from "../ui/controls.js";

/** A field for the names of groups, with commas or spaces between them. */
export function groupsField(groups: readonly string[]): { readonly element: HTMLElement; read(): string[] } {
  const input = textInput({ required: false, value: groups.join(", "), placeholder: "Such as red, blue" });
  return {
    element: field("Groups, each with a network of its own", input),
    read: () => [...new Set(input.value.match(/[^\s,]+/g))],
  };
}
