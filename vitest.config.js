import { defineConfig } from "vitest/config";

const layer = (name, options) => ({
  extends: true,
  test: { name, include: [`test/${name}/**/*.test.ts`], ...options },
});

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 600_000,
    setupFiles: ["test/support/seed.ts"],
    projects: [layer("unit"), layer("conformance"), layer("protocol"), layer("cli")],
  },
});
