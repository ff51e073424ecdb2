/** Jobs in addresses: `#job=` with URI-encoded JSON, or `#job1z=` with that JSON deflated, in URL-safe base 64. */
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";
import { readJson } from "../../formats/json.ts";
import { type Draft, isDraft } from "./draft.ts";
import { openJob, useJob } from "./store.ts";

const LINK = /^#job(?:(\d+)z)?=(.*)$/s;
const PACKING_VERSION = "1";
const LONGEST_PLAIN_LINK = 1000;
const LONGEST_LINK = 32_000;
/** No job longer than this packs into a link, so it is not tried. */
const LONGEST_JOB = 1_000_000;

export function readDraft(text: string, source: string): Draft {
  const job = readJson(text, source);
  if (isDraft(job)) return job;
  throw new Error(`${source} must be a JSON object, with keys such as "molecule" and "method".`);
}

function pack(text: string): string {
  const bytes = strFromU8(deflateSync(strToU8(text), { level: 9 }), true);
  return btoa(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function unpack(packed: string): string {
  return strFromU8(inflateSync(strToU8(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), true)));
}

/** Nothing if the job is too large for a link. */
export function linkTo(job: Draft): string | undefined {
  const text = JSON.stringify(job);
  if (text.length > LONGEST_JOB) return undefined;
  const page = location.href.replace(/#.*/s, "");
  const plain = `${page}#job=${encodeURIComponent(text)}`;
  const link = plain.length <= LONGEST_PLAIN_LINK ? plain : `${page}#job${PACKING_VERSION}z=${pack(text)}`;
  return link.length <= LONGEST_LINK ? link : undefined;
}

function decode(version: string | undefined, body: string): string {
  if (version !== undefined && version !== PACKING_VERSION) throw new Error("It was made by a later release.");
  try {
    return version === undefined ? decodeURIComponent(body) : unpack(body);
  } catch {
    throw new Error("It is cut short or wrongly encoded.");
  }
}

/** The job that the address stands for. */
let linked: Draft | undefined;

function openLink(): void {
  const [, version, body] = LINK.exec(location.hash) ?? [];
  if (body === undefined) return;
  try {
    linked = readDraft(decode(version, body), "The job");
    openJob(linked);
  } catch (error) {
    useJob.setState({ linkProblem: `This link could not be opened. ${(error as Error).message}` });
  }
}

/** Opens the job in the address, now and whenever that changes, and returns the one there now. */
export function followLinks(): Draft | undefined {
  openLink();
  addEventListener("hashchange", openLink);
  // A link left in the address would undo the edit at the next reload.
  useJob.subscribe(({ job }, before) => {
    if (job !== before.job && job !== linked && LINK.test(location.hash))
      history.replaceState(null, "", location.pathname + location.search);
  });
  return linked;
}
