import { defineConfig } from "vite";

// The library and the command line. Every chunk lies directly in dist/lib, two folders below public/.
export default defineConfig({
  publicDir: false,
  build: {
    target: "es2022",
    outDir: "dist/lib",
    ssr: true,
    minify: false,
    rolldownOptions: {
      input: { index: "src/index.ts", cli: "src/cli/main.ts" },
      output: { chunkFileNames: "[name]-[hash].js" },
    },
  },
  // Bundling the two small dependencies makes the command start sooner.
  ssr: { noExternal: ["zod", "commander"] },
});
