const RELOADED_KEY = "resolvent.reloadedForIsolation";
const PATIENCE_MILLISECONDS = 2000;

async function serviceWorkerReady(): Promise<boolean> {
  if (document.readyState !== "complete") await new Promise((resolve) => addEventListener("load", resolve));
  // Some browsers that block service workers resolve with nothing instead of rejecting.
  if (!(await navigator.serviceWorker.register("./service-worker.js"))) return false;
  await navigator.serviceWorker.ready;
  return true;
}

/** Installs the service worker, and reloads once if only that can isolate the page. True if a reload is under way. */
export async function reloadForIsolation(): Promise<boolean> {
  if (import.meta.env.DEV) return false;
  const ready = serviceWorkerReady().catch(() => false);
  try {
    const justReloaded = sessionStorage.getItem(RELOADED_KEY) !== null;
    sessionStorage.removeItem(RELOADED_KEY);
    if (crossOriginIsolated || justReloaded) return false;
    const tooSlow = new Promise<boolean>((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS, false));
    if (!(await Promise.race([ready, tooSlow]))) return false;
    sessionStorage.setItem(RELOADED_KEY, "1");
    location.reload();
    return true;
  } catch {
    // Without storage nothing could stop a loop of reloads. One thread will do.
    return false;
  }
}
