import { defineConfig } from "vitest/config";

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
    testTimeout: 90_000,
    hookTimeout: 90_000,
  },
});
