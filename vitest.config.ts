import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Tests load the built package through Node, as an installed copy would be.
    server: { deps: { external: [/\/dist\//] } },
  },
});
