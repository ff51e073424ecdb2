import { defineConfig } from "@playwright/test";
import { findChromium } from "./scripts/find-chromium.js";

const PORT = Number(process.env.RESOLVENT_TEST_PORT ?? 4387);

// The tests use the built site, so `npm run build` comes first. Those tagged @long run in `npm run test:long`.
export default defineConfig({
  testDir: "e2e",
  timeout: 120_000,
  expect: { timeout: 20_000 },
  // A calculation uses every core.
  workers: 1,
  reporter: "list",
  use: {
    baseURL: `http://localhost:${PORT}/`,
    viewport: { width: 1280, height: 800 },
    launchOptions: { executablePath: findChromium(), args: ["--enable-unsafe-webgpu"] },
  },
  webServer: { command: `vite preview --port ${PORT} --strictPort`, port: PORT },
});
