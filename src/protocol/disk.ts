import { concatBytes } from "../base/bytes.js";
import { overLimit } from "../base/settings/index.js";
import { FILE_CHUNK } from "../site/messages.js";
import type { SiteLink } from "./site-view.js";

/** A computer's files, wherever it runs. Paths are bytes. A refusal's message is for people. */
export type Disk = ReturnType<typeof diskOf>;

export function diskOf(link: Pick<SiteLink, "request">, computer: number) {
  const disk = {
    stat: (path: string) => link.request("statFile", { computer, path }),
    list: (path: string) => link.request("listFiles", { computer, path }),
    makeDirectory: (path: string) => link.request("makeDirectory", { computer, path }),
    delete: (path: string) => link.request("deleteFile", { computer, path }),
    copy: (path: string, to: string) => link.request("copyFile", { computer, path, to }),
    move: (path: string, to: string) => link.request("moveFile", { computer, path, to }),

    /** A whole file, however many messages it takes. `packetSize` is the most that the raw protocol could carry. */
    async read(path: string, packetSize = Infinity) {
      const chunks: Uint8Array[] = [];
      for (let offset = 0; ; offset += FILE_CHUNK) {
        const { bytes, size } = await link.request("readFile", { computer, path, offset });
        if (size > packetSize) throw new Error(overLimit("File is too large", "rawPacketSize"));
        chunks.push(bytes);
        if (offset + FILE_CHUNK >= size) return concatBytes(chunks);
      }
    },

    /** Writes all of it or changes nothing. */
    async write(path: string, contents: Uint8Array, append = false): Promise<void> {
      if (contents.length <= FILE_CHUNK) return link.request("writeFile", { computer, path, bytes: contents, append });
      // What takes several messages goes to a draft, which then replaces the file.
      const draft = `upload-${Math.random().toString(36).slice(2)}.part`;
      try {
        if (append && (await disk.stat(path))) await disk.copy(path, draft);
        for (let offset = 0; offset < contents.length; offset += FILE_CHUNK) {
          await disk.write(draft, contents.subarray(offset, offset + FILE_CHUNK), true);
        }
        await link.request("moveFile", { computer, path: draft, to: path, replace: true });
      } catch (error) {
        // The first failure is the one to report, and this fails too if the session has ended.
        await disk.delete(draft).catch(() => {});
        throw error;
      }
    },
  };
  return disk;
}
