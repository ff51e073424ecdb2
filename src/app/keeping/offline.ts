/** Has the service worker store the rest of the site, a few files at a time and never during a calculation. */
import { create } from "zustand";
import { useRun } from "../run/store.ts";
import { askServiceWorker } from "../shell/isolation.ts";

const FIRST_PAUSE_MILLISECONDS = 2500;
const PAUSE_MILLISECONDS = 50;
const RETRY_MILLISECONDS = 30_000;

export const useOffline = create<{ copy: "none" | "partial" | "whole" }>(() => ({ copy: "none" }));

export async function keepOffline(): Promise<void> {
  const registration = await Promise.resolve()
    .then(() => navigator.serviceWorker.ready)
    .catch(() => undefined);
  if (!registration) return;
  useOffline.setState({ copy: "partial" });
  let pause = FIRST_PAUSE_MILLISECONDS;
  while (useOffline.getState().copy !== "whole") {
    await new Promise((resolve) => setTimeout(resolve, pause));
    if (useRun.getState().status === "running" || !registration.active) continue;
    const whole = await askServiceWorker<boolean | undefined>(registration.active, "store more");
    if (whole) useOffline.setState({ copy: "whole" });
    pause = whole === undefined ? RETRY_MILLISECONDS : PAUSE_MILLISECONDS;
  }
}
