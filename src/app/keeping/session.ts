/** What this tab shows, kept across a reload. Each tab has its own, so two cannot overwrite each other. */
import { type Draft, isDraft, sameJson } from "../job/draft.ts";
import { openJob, useJob } from "../job/store.ts";
import { showKept, useRun } from "../run/store.ts";
import { addFromHistory, useComparison } from "../scan/comparison.ts";
import { readKept } from "./database.ts";
import { refreshHistory, reportStorageFault } from "./history.ts";

const KEY = "resolvent.tab";
const TAB_VERSION = 1;
const TYPING_PAUSE_MILLISECONDS = 300;

interface TabState {
  version: typeof TAB_VERSION;
  job: Draft;
  entryId?: string;
  compared: string[];
}

function readTab(): TabState | undefined {
  try {
    const tab = JSON.parse(sessionStorage.getItem(KEY) ?? "{}") as TabState;
    return tab.version === TAB_VERSION && isDraft(tab.job) ? tab : undefined;
  } catch {
    return undefined;
  }
}

function writeTab(): void {
  const tab: TabState = {
    version: TAB_VERSION,
    job: useJob.getState().job,
    entryId: useRun.getState().entryId,
    compared: useComparison.getState().added.map(({ id }) => id),
  };
  sessionStorage.setItem(KEY, JSON.stringify(tab));
}

async function restoreView({ entryId, compared }: TabState): Promise<void> {
  if (entryId === undefined) return;
  const kept = await readKept(entryId);
  if (useRun.getState().status !== "idle") return;
  showKept(entryId, kept);
  for (const id of compared) await addFromHistory(id);
}

/** `linked` is the job in the address, which wins over any other that the tab had. */
export function keepSession(linked: Draft | undefined): void {
  const tab = readTab();
  void refreshHistory();
  if (tab && !linked) {
    const { linkProblem } = useJob.getState();
    openJob(tab.job);
    useJob.setState({ linkProblem });
  }
  // A calculation that was deleted, or that never got as far as being kept, leaves the job alone on the page.
  const restored = tab && (!linked || sameJson(linked, tab.job)) ? restoreView(tab).catch(() => undefined) : undefined;

  let timer: ReturnType<typeof setTimeout> | undefined;
  let failing = false;
  const save = (): void => {
    clearTimeout(timer);
    try {
      writeTab();
      failing = false;
    } catch (error) {
      if (!failing) reportStorageFault(error);
      failing = true;
    }
  };
  const saveSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(save, TYPING_PAUSE_MILLISECONDS);
  };
  void Promise.resolve(restored).then(() => {
    useJob.subscribe(saveSoon);
    useComparison.subscribe(saveSoon);
    useRun.subscribe(({ entryId }, before) => entryId !== before.entryId && saveSoon());
    addEventListener("pagehide", save);
  });
}
