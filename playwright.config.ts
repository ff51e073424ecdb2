import { defineConfig } from "@playwright/test";
import { findChromium } from "./scripts/find-chromium.js";

const PORT = Number(process.env.RESOLVENT_TEST_PORT ?? 4387);

// The tests use the built site, so `npm run build` comes first.
export default defineConfig({
  testDir: "e2e",
  timeout: 120_000,
  expect: { timeout: 20_000 },
  // Most of a story's time is spent waiting for one thread, so two run at once.
  workers: 2,
  reporter: "list",
  use: {
    baseURL: `http://localhost:${PORT}/`,
    viewport: { width: 1280, height: 800 },
    launchOptions: { executablePath: findChromium(), args: ["--enable-unsafe-webgpu"] },
  },
  webServer: { command: `vite preview --port ${PORT} --strictPort`, port: PORT },
});
