import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";
import { listRelease } from "./scripts/list-release.js";

// Threads need shared memory, which a browser gives only to an isolated page. On other hosts the service worker adds these.
const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

// KaTeX offers each font in three formats. Every browser that can run the page reads the first, and the offline copy stores all that is built.
const onlyWoff2 = {
  name: "only-woff2",
  enforce: "pre" as const,
  transform: (code: string, file: string) =>
    file.endsWith("katex.min.css") ? code.replace(/,url\([^)]*\.(woff|ttf)\) format\([^)]*\)/g, "") : undefined,
};

export default defineConfig({
  base: "./",
  plugins: [react(), onlyWoff2, listRelease()],
  oxc: { target: "es2022" },
  build: { target: "es2022", outDir: "dist/site", chunkSizeWarningLimit: 1500 },
  worker: { format: "es" },
  // Found late, these would make the development server reload the page.
  optimizeDeps: {
    include: ["comlink", "katex", "zod", "three", "plotly.js-basic-dist-min", "plotly.js-cartesian-dist-min"],
  },
  server: { headers },
  preview: { headers },
});
