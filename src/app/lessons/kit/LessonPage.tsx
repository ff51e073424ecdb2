/** What every lesson is made of: text and a prediction on one side, and controls, readings and figures on the other. */
import { type ReactNode, useId } from "react";
import type { Job } from "../../../jobs/schema.ts";
import { replaceJob } from "../../job/opening.ts";
import type { Answer } from "../engine/answers.ts";
import { Prediction, type Puzzle } from "./Prediction.tsx";
import { Prose, Words } from "./Prose.tsx";

interface LessonPageProps {
  text: string;
  puzzle: Puzzle;
  onTest: () => void;
  /** What is on view, for the workbench. */
  job: Job;
  controls: ReactNode;
  /** Numbers and findings by name. One that is undefined has yet to come. */
  readings: Record<string, ReactNode>;
  /** All that the lesson has asked of the engine. */
  answers?: Answer<unknown>[];
  children: ReactNode;
}

function Reading({ name, children }: { name: string; children: ReactNode }): ReactNode {
  const id = useId();
  return (
    <div>
      <label htmlFor={id}>{name}</label>
      <output id={id} aria-live="off">
        {children ?? "…"}
      </output>
    </div>
  );
}

export function LessonPage(props: LessonPageProps): ReactNode {
  const { text, puzzle, onTest, job, controls, readings, answers = [], children } = props;
  const problem = answers.find((answer) => answer.problem && !answer.pending)?.problem;
  const openInWorkbench = (): void => {
    replaceJob({ ...job }, "Opened the lesson's calculation. Press Run.");
    location.hash = "workbench";
  };
  const test = (): void => {
    onTest();
    // On a narrow screen the figures lie below the text.
    document.querySelector(".laboratory")?.scrollIntoView({ block: "nearest" });
  };
  return (
    <>
      <article className="lesson-text">
        <Prose text={text} />
        <Prediction {...puzzle} onTest={test} />
        <button type="button" className="inviting" onClick={openInWorkbench}>
          Open in the workbench
        </button>
      </article>
      <section className="laboratory" aria-label="Experiment" aria-busy={answers.some(({ pending }) => pending)}>
        <div className="card lesson-controls">{controls}</div>
        <div className="readings">
          {Object.entries(readings).map(([name, value]) => (
            <Reading key={name} name={name}>
              {value}
            </Reading>
          ))}
        </div>
        {problem && (
          <p className="notice error" role="alert">
            {problem}
          </p>
        )}
        <div className="figures">{children}</div>
      </section>
    </>
  );
}

interface FigureProps {
  title: string;
  hint?: string;
  /** It takes both rows. */
  tall?: boolean;
  /** What it shows is for an earlier setting. */
  stale?: boolean;
  children: ReactNode;
}

export function Figure({ title, hint, tall, stale, children }: FigureProps): ReactNode {
  return (
    <figure className="card" data-tall={tall} data-stale={stale}>
      <figcaption>
        <b>
          <Words text={title} />
        </b>
        {hint && <span>{hint}</span>}
      </figcaption>
      {children ?? <p className="empty">Computing…</p>}
    </figure>
  );
}
