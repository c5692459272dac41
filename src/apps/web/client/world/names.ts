/** Between the game's names for blocks and items, and what people read and write. */

export const plain = (name: string): string => name.replace(/^.*:/, "").replaceAll("_", " ");

/** People write "Oak Log". */
export const asName = (text: string): string =>
  text
    .trim()
    .toLowerCase()
    .replace(/ +(?![^[]*\])/g, "_");
