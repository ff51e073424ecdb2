/** How a lesson asks the engine. */
import { type Remote, wrap } from "comlink";
import { useEffect, useRef, useState } from "react";
import type { LessonService, Questions } from "./worker.ts";

/** A slow question waits this long for a slider to come to rest. */
const REST_MILLISECONDS = 150;

type RequestOf<Name extends keyof Questions> = Parameters<Questions[Name]>[0];
type AnswerOf<Name extends keyof Questions> = Awaited<ReturnType<Questions[Name]>>;

export interface Answer<Value> {
  /** The latest, which is for an earlier request while `pending`. */
  value?: Value;
  pending: boolean;
  problem?: string;
}

let connection: { service: Remote<LessonService>; crashed: Promise<never> } | undefined;
let tickets = 0;

function connect(): NonNullable<typeof connection> {
  if (connection) return connection;
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  const service = wrap<LessonService>(worker);
  void service.start(new URL(".", document.baseURI).href);
  const crashed = new Promise<never>((_, reject) =>
    worker.addEventListener("error", () => {
      worker.terminate();
      connection = undefined;
      reject(new Error("The engine stopped. Move a control to try again, or reload the page."));
    }),
  );
  return (connection = { service, crashed });
}

/**
 * Answers to the latest request. A quick question is always finished, and those made meanwhile are skipped but for the
 * last, so plots move while a slider does. A `slow` one is dropped as soon as it is out of date. With no request, it waits.
 */
export function useAnswer<Name extends keyof Questions>(
  name: Name,
  request: RequestOf<Name> | undefined,
  pace: "quick" | "slow" = "quick",
): Answer<AnswerOf<Name>> {
  const key = JSON.stringify(request ?? null);
  const [latest, setLatest] = useState<{ key?: string; value?: AnswerOf<Name>; problem?: string }>({});
  const last = useRef(Promise.resolve());
  useEffect(() => {
    const ticket = ++tickets;
    let isWanted = true;
    const ask = async (): Promise<void> => {
      if (pace === "slow") await new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS));
      if (!isWanted || key === "null") return;
      const { service, crashed } = connect();
      try {
        const value = await Promise.race([service.ask(ticket, name, JSON.parse(key)), crashed]);
        setLatest({ key, value: value as AnswerOf<Name> });
      } catch (error) {
        if (isWanted) setLatest({ key, problem: (error as Error).message });
      }
    };
    last.current = last.current.then(ask);
    return (): void => {
      isWanted = false;
      if (pace === "slow") void connection?.service.drop(ticket);
    };
  }, [name, key, pace]);
  return { value: latest.value, pending: latest.key !== key, problem: latest.problem };
}
