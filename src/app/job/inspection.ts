/** What the engine knows without running anything: its methods, and whether the job is sound. */
import { useEffect, useState } from "react";
import { engine } from "../engine/client.ts";
import type { Catalogue, JobSummary } from "../engine/worker.ts";
import type { Draft } from "./draft.ts";

export interface Inspection {
  job?: Draft;
  summary?: JobSummary;
  problem?: string;
}

const TYPING_PAUSE_MILLISECONDS = 250;

export function useInspection(job: Draft): Inspection {
  const [inspection, setInspection] = useState<Inspection>({});
  useEffect(() => {
    let wanted = true;
    const timer = setTimeout(() => {
      engine
        .call((service) => service.inspect(job))
        .then(
          (summary) => wanted && setInspection({ job, summary }),
          (error: Error) => wanted && setInspection(error.name === "AbortError" ? {} : { job, problem: error.message }),
        );
    }, TYPING_PAUSE_MILLISECONDS);
    return (): void => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [job]);
  return inspection;
}

export function useCatalogue(): Catalogue | undefined {
  const [catalogue, setCatalogue] = useState<Catalogue>();
  useEffect(() => {
    // An engine that cannot start is reported by the inspection.
    engine.call((service) => service.catalogue()).then(setCatalogue, () => undefined);
  }, []);
  return catalogue;
}
