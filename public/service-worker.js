// Adds the isolation headers that a plain static host leaves out, and keeps one whole release for use offline.

// The build fills this in: the release's name, the assets that its page names, and the digest of each file.
const RELEASE = { name: "", assets: [], files: {} };

const { scope } = self.registration;
// Several copies of the site may share an origin, and so its caches.
const CACHE_PREFIX = `resolvent ${scope} `;
const CACHE = CACHE_PREFIX + RELEASE.name;
const PAGE = "index.html";
const FILES_AT_A_TIME = 6;

const addressOf = (file) => new URL(file === PAGE ? "" : file, scope).href;

function isolated(response) {
  // A redirect that the browser has yet to follow cannot be rebuilt.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

async function belongsToRelease(file, response) {
  if (response.status !== 200) return false;
  // Some hosts add lines of their own to a page, so it is known by the assets that it names.
  if (file === PAGE) return response.text().then((text) => RELEASE.assets.every((asset) => text.includes(asset)));
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await response.arrayBuffer()));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("") === RELEASE.files[file];
}

async function store(file, response) {
  if (!(await belongsToRelease(file, response.clone()))) throw new Error(`${file} is not of this release.`);
  await (await caches.open(CACHE)).put(addressOf(file), response);
}

async function missingFiles() {
  const stored = new Set((await (await caches.open(CACHE)).keys()).map(({ url }) => url));
  return Object.keys(RELEASE.files).filter((file) => !stored.has(addressOf(file)));
}

/** Stores a few more files. True once none is missing. */
async function storeMore() {
  const missing = await missingFiles();
  const download = async (file) => store(file, await fetch(addressOf(file), { cache: "no-cache" }));
  await Promise.all(missing.slice(0, FILES_AT_A_TIME).map(download));
  return missing.length <= FILES_AT_A_TIME;
}

let whole = false;

async function respond(event, file) {
  // A full or forbidden cache costs only the offline copy.
  const stored = () => caches.match(addressOf(file), { cacheName: CACHE, ignoreVary: true }).catch(() => undefined);
  // Until the copy is whole the host comes first: it may have moved on to a release that the copy cannot complete.
  whole ||= (await missingFiles().catch(() => [file])).length === 0;
  const copy = whole && (await stored());
  if (copy) return copy;
  const response = await fetch(event.request).catch(() => Response.error());
  if (!response.ok) return (await stored()) ?? response;
  event.waitUntil(store(file, response.clone()).catch(() => undefined));
  return response;
}

async function takeOverIfAlone() {
  const tabs = await self.clients.matchAll({ type: "window", includeUncontrolled: true });
  const alone = tabs.filter(({ url }) => url.startsWith(scope)).length <= 1;
  if (alone) void self.skipWaiting();
  return alone;
}

// The first release starts at once, and the page fills its cache while idle. A later one is stored whole, and then
// waits until no tab uses the one before.
async function install() {
  let ready = !self.registration.active;
  while (!ready) ready = await storeMore();
}

async function activate() {
  const names = await caches.keys().catch(() => []);
  const outdated = names.filter((name) => name.startsWith(CACHE_PREFIX) && name !== CACHE);
  await Promise.all([self.clients.claim(), ...outdated.map((name) => caches.delete(name))]);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", (event) => {
  const answer = event.data === "take over" ? takeOverIfAlone() : storeMore();
  event.waitUntil(answer.catch(() => undefined).then((value) => event.ports[0]?.postMessage(value)));
});
self.addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  if (method !== "GET" || !url.startsWith(scope)) return;
  const file = decodeURIComponent(url.slice(scope.length).replace(/[?#].*/, "")) || PAGE;
  event.respondWith((Object.hasOwn(RELEASE.files, file) ? respond(event, file) : fetch(event.request)).then(isolated));
});
