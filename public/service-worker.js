// Adds the isolation headers that a plain static host leaves out, and keeps what was fetched for use offline.
const CACHE = "resolvent-v1";

function isolated(response) {
  // A redirect that the browser has yet to follow cannot be rebuilt.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

async function fromNetworkOrCache(event) {
  try {
    const response = await fetch(event.request);
    if (response.status === 200) {
      const copy = response.clone();
      // A full or forbidden cache costs only the offline copy.
      event.waitUntil(
        caches
          .open(CACHE)
          .then((cache) => cache.put(event.request, copy))
          .catch(() => undefined),
      );
    }
    return response;
  } catch {
    return (await caches.match(event.request, { cacheName: CACHE, ignoreVary: true })) ?? Response.error();
  }
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  if (method === "GET" && url.startsWith(self.registration.scope))
    event.respondWith(fromNetworkOrCache(event).then(isolated));
});
