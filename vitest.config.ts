import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The browsers' file takes a quarter of the whole time, so it must not be left to run alone at the end. */
class BrowsersFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!moduleId.endsWith("web/browser.test.ts"));
    return (await super.sort(files)).sort((one, other) => rank(one) - rank(other));
  }
}

export default defineConfig({
  plugins: [
    {
      name: "lua-as-text",
      transform: (text, path) => (path.endsWith(".lua") ? `export default ${JSON.stringify(text)};` : undefined),
    },
  ],
  test: {
    include: ["test/**/*.test.ts"],
    // Loading the runtime once per worker, not once per file, is most of what keeps the suite short.
    isolate: false,
    maxWorkers: 2,
    sequence: { sequencer: BrowsersFirst },
    testTimeout: 90_000,
    hookTimeout: 90_000,
  },
});
