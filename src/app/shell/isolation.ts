const RELOADED_KEY = "resolvent.reloadedForIsolation";
const PATIENCE_MILLISECONDS = 2000;
const UPDATE_PATIENCE_MILLISECONDS = 8000;

async function serviceWorkerReady(): Promise<boolean> {
  if (document.readyState !== "complete") await new Promise((resolve) => addEventListener("load", resolve));
  // Some browsers that block service workers resolve with nothing instead of rejecting.
  if (!(await navigator.serviceWorker.register("./service-worker.js"))) return false;
  await navigator.serviceWorker.ready;
  return true;
}

/** A release that has been downloaded takes over when this is the only tab, since no other can then need the old one. */
async function reloadForUpdate(): Promise<boolean> {
  const { serviceWorker } = navigator;
  const waiting = serviceWorker.controller && (await serviceWorker.getRegistration())?.waiting;
  if (!waiting) return false;
  const changed = new Promise((resolve) => serviceWorker.addEventListener("controllerchange", resolve));
  if (!(await askServiceWorker<boolean>(waiting, "take over"))) return false;
  // However late the change comes, this page's files go with it, so the page must reload.
  await changed;
  location.reload();
  return true;
}

export function askServiceWorker<Answer>(worker: ServiceWorker, request: "take over" | "store more"): Promise<Answer> {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage(request, [port2]);
  return new Promise((resolve) => (port1.onmessage = ({ data }): void => resolve(data as Answer)));
}

function inTime(answer: Promise<boolean>, patience: number): Promise<boolean> {
  const tooSlow = new Promise<boolean>((resolve) => setTimeout(resolve, patience, false));
  return Promise.race([answer.catch(() => false), tooSlow]);
}

/**
 * Installs the service worker, and reloads once if only that can isolate the page or if a new release is waiting. True
 * if a reload is under way.
 */
export async function reloadForIsolation(): Promise<boolean> {
  if (import.meta.env.DEV) return false;
  if (await inTime(reloadForUpdate(), UPDATE_PATIENCE_MILLISECONDS)) return true;
  const ready = serviceWorkerReady().catch(() => false);
  try {
    const justReloaded = sessionStorage.getItem(RELOADED_KEY) !== null;
    sessionStorage.removeItem(RELOADED_KEY);
    if (crossOriginIsolated || justReloaded || !(await inTime(ready, PATIENCE_MILLISECONDS))) return false;
    sessionStorage.setItem(RELOADED_KEY, "1");
    location.reload();
    return true;
  } catch {
    // Without storage nothing could stop a loop of reloads. One thread will do.
    return false;
  }
}
