import { readJson } from "../../formats/json.ts";
import { type Draft, isDraft } from "./draft.ts";
import { openJob, useJob } from "./store.ts";

const PREFIX = "#job=";

export function readDraft(text: string, source: string): Draft {
  const job = readJson(text, source);
  if (isDraft(job)) return job;
  throw new Error(`${source} must be a JSON object, with keys such as "molecule" and "method".`);
}

function openLink(): void {
  if (!location.hash.startsWith(PREFIX)) return;
  try {
    openJob(readDraft(decodeURIComponent(location.hash.slice(PREFIX.length)), "The job"));
  } catch (error) {
    const cause = error instanceof URIError ? "It is cut short or wrongly encoded." : (error as Error).message;
    useJob.setState({ linkProblem: `This link could not be opened. ${cause}` });
  }
}

/** Opens the job in the address, now and whenever that changes. */
export function followLinks(): void {
  openLink();
  addEventListener("hashchange", openLink);
}
