/** Kitty's graphics protocol. An image's id is its place in the frame's list, counted from 1. */
import { deflateSync } from "node:zlib";
import type { Image } from "./grid.js";

/** The most characters of Base64 in one command. */
const CHUNK = 4096;

const command = (keys: string, payload = ""): string => `\x1b_G${keys};${payload}\x1b\\`;

/** Asks whether an image of one pixel could be shown. Only a terminal that knows the protocol answers. */
export const IMAGE_QUERY = command("a=q,i=1,s=1,v=1,f=24", "AAAA");

/** These would print the query, or take it for a title. */
export const mayAskAboutImages = ({ TERM = "", TERM_PROGRAM }: NodeJS.ProcessEnv): boolean =>
  !/^(linux|screen|tmux)/.test(TERM) && TERM_PROGRAM !== "Apple_Terminal" && TERM_PROGRAM !== "tmux";

function transmit({ area, width, height, rgb }: Image, id: number): string {
  const data = deflateSync(rgb, { level: 1 }).toString("base64");
  // Quietly (q), and leaving the cursor where it is (C).
  const first = `a=T,i=${id},p=1,f=24,o=z,s=${width},v=${height},c=${area.width},r=${area.height},C=1,`;
  let output = `\x1b[${area.y + 1};${area.x + 1}H`;
  for (let at = 0; at < data.length; at += CHUNK) {
    output += command(`${at === 0 ? first : ""}q=2,m=${Number(at + CHUNK < data.length)}`, data.slice(at, at + CHUNK));
  }
  return output;
}

const placeOf = ({ area, width }: Image): string => [area.x, area.y, area.width, area.height, width].join();

/** The output that turns the images on the screen into the next frame's. */
export function paintImages(shown: readonly Image[], next: readonly Image[]): string {
  const sent = next.map((image, index) => {
    const old = shown.at(index);
    const isSame = old && placeOf(old) === placeOf(image) && Buffer.compare(old.rgb, image.rgb) === 0;
    return isSame ? "" : transmit(image, index + 1);
  });
  const deleted = shown.slice(next.length).map((_, index) => command(`a=d,d=I,i=${next.length + index + 1},q=2`));
  return [...deleted, ...sent].join("");
}
