/** All that the engine knows of its host (Node or a browser): threads, assets, yielding and the WebGPU entry point. */
import { ResolventError } from "./errors.ts";

const node = typeof process !== "undefined" && process.versions?.node ? process : undefined;

// Some browsers lack the symbol; compiled `using` declarations look for this registered one in its place.
(Symbol as { dispose: symbol }).dispose ??= Symbol.for("Symbol.dispose");

export function hasSharedMemory(): boolean {
  return typeof SharedArrayBuffer !== "undefined" && (node !== undefined || globalThis.crossOriginIsolated);
}

/** The threads to compute with: one a core, or `RESOLVENT_THREADS` under Node. */
export function threadCount(): number {
  if (!hasSharedMemory()) return 1;
  const setting = node?.env.RESOLVENT_THREADS;
  if (setting) {
    if (/^[1-9]\d?$/.test(setting)) return Number(setting);
    throw new ResolventError(`RESOLVENT_THREADS must be a whole number from 1 to 99; "${setting}" was given.`);
  }
  const cores = node ? node.getBuiltinModule("node:os").availableParallelism() : navigator.hardwareConcurrency;
  return Math.max(1, Math.min(16, cores));
}

/** Runs `main(data)` on a new thread that never keeps the program alive. `main` may refer to globals only. */
export function startThread<Data>(main: (data: Data) => void, data: Data): void {
  if (node) {
    const { Worker } = node.getBuiltinModule("node:worker_threads");
    const source = `(${main.toString()})(process.getBuiltinModule("node:worker_threads").workerData)`;
    new Worker(source, { eval: true, workerData: data, execArgv: [] }).unref();
  } else {
    const source = `onmessage = (event) => (${main.toString()})(event.data)`;
    new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" }))).postMessage(data);
  }
}

/** Lets pending events (a cancellation, say) run. Timers would do, but browsers throttle them in hidden tabs. */
export function yieldToEvents(): Promise<void> {
  return new Promise((resolve) => {
    if (node) return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

// Both this file and the built library lie two folders below the package's root.
const PUBLIC_FOLDER = "../../public/";
let assetBase: string | undefined;

/** Tells a browser where the contents of `public/` are served. */
export function setAssetBase(url: string): void {
  assetBase = url;
}

/** The text of a file under `public/`. */
export async function loadAsset(path: string): Promise<string> {
  const moduleUrl = import.meta.url;
  const url = new URL(path, assetBase ?? new URL(PUBLIC_FOLDER, moduleUrl));
  if (node && url.protocol === "file:") return node.getBuiltinModule("node:fs/promises").readFile(url, "utf8");
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new ResolventError(`Could not load ${url.href}. Check the connection and run again.`);
  return response.text();
}

/** The bytes of a file that a job names. */
export async function readUserFile(path: string, folder = "."): Promise<Uint8Array> {
  if (!node) throw new ResolventError(`A page cannot open "${path}" by its name. Paste the file's text instead.`);
  const fullPath = node.getBuiltinModule("node:path").resolve(folder, path);
  try {
    return await node.getBuiltinModule("node:fs/promises").readFile(fullPath);
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: "there is no such file", EISDIR: "it is a folder" };
    const { code, message } = error as NodeJS.ErrnoException;
    throw new ResolventError(`Cannot read ${fullPath}: ${reasons[code ?? ""] ?? message}.`);
  }
}

/** True on a Linux machine with no GPU, where Dawn would only print warnings. */
function lacksGpuDriver(host: NodeJS.Process): boolean {
  const { existsSync } = host.getBuiltinModule("node:fs");
  return host.platform === "linux" && !["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].some((path) => existsSync(path));
}

/** Chromium ships SwiftShader, a Vulkan driver that runs on the CPU, and a Vulkan loader. This offers both to Dawn. */
function offerSoftwareDriver(host: NodeJS.Process): void {
  const { existsSync, realpathSync } = host.getBuiltinModule("node:fs");
  const { dirname, join } = host.getBuiltinModule("node:path");
  const { CHROMIUM_PATH, VK_ICD_FILENAMES } = host.env;
  const named = [VK_ICD_FILENAMES, CHROMIUM_PATH].flatMap((path) =>
    path && existsSync(path) ? [realpathSync(path)] : [],
  );
  const folders = [...named.map(dirname), "/usr/lib/chromium", "/usr/lib64/chromium-browser", "/opt/google/chrome"];
  const manifest = folders.map((folder) => join(folder, "vk_swiftshader_icd.json")).find((file) => existsSync(file));
  if (!manifest) return;
  host.env.VK_ICD_FILENAMES ||= manifest;
  const RTLD_LAZY_NODELETE = 0x1001;
  try {
    host.dlopen({ exports: {} }, join(dirname(manifest), "libvulkan.so.1"), RTLD_LAZY_NODELETE);
  } catch {
    // Node always objects that this is no add-on, but the library stays loaded, and Dawn finds it by name.
  }
}

// Dawn shuts down when its entry object is collected, so that is held here.
let dawnEntry: GPU | undefined;

async function requestNodeAdapter(host: NodeJS.Process, allowSoftware: boolean): Promise<GPUAdapter | null> {
  if (lacksGpuDriver(host)) {
    if (!allowSoftware) throw new ResolventError("This machine has no GPU.");
    offerSoftwareDriver(host);
  }
  const packageName = "webgpu";
  const dawn = (await import(/* @vite-ignore */ packageName).catch(() => undefined)) as
    { create(options: string[]): GPU; globals: object } | undefined;
  if (!dawn) throw new ResolventError('WebGPU under Node needs the optional package "webgpu": npm install webgpu.');
  Object.assign(globalThis, dawn.globals);
  dawnEntry ??= dawn.create([]);
  return dawnEntry.requestAdapter({ powerPreference: "high-performance" });
}

/** The host's WebGPU adapter. With `allowSoftware`, Node turns to Chromium's software driver if it has no other. */
export async function requestGpuAdapter(allowSoftware: boolean): Promise<GPUAdapter> {
  const adapter = node
    ? await requestNodeAdapter(node, allowSoftware)
    : await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) throw new ResolventError("No WebGPU adapter is available here.");
  return adapter;
}
