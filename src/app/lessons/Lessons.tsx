import { type ReactNode, useEffect, useState } from "react";
import { seriesColour } from "../charts/Chart.tsx";
import { usePlace } from "../shell/sections.ts";
import { type Lesson, LESSONS } from "./catalogue.ts";
import "./lessons.css";

const linkTo = ({ name }: Lesson): string => `#lessons/${name}`;

function Contents({ missing }: { missing?: string }): ReactNode {
  return (
    <main className="lesson-contents">
      <h2>When does perturbation theory converge?</h2>
      <p>
        Lessons on intruder states and convergence radii, and one on relativity. Every number in them is computed in
        this tab as you move the controls.
      </p>
      {missing && (
        <p className="notice" role="alert">
          There is no lesson called “{missing}”.
        </p>
      )}
      <ol>
        {LESSONS.map((lesson, index) => (
          <li key={lesson.name}>
            <a className="card" href={linkTo(lesson)}>
              <svg viewBox="0 0 120 60" aria-hidden>
                {lesson.emblem.map((path, k) => (
                  <path key={k} d={path} stroke={k ? seriesColour(k - 1) : "var(--edge)"} strokeWidth={k ? 1.8 : 1} />
                ))}
              </svg>
              <b>
                {index + 1}. {lesson.title}
              </b>
              {lesson.question}
            </a>
          </li>
        ))}
      </ol>
    </main>
  );
}

export default function Lessons(): ReactNode {
  const page = usePlace((place) => place.page);
  const [isProjected, setProjected] = useState(false);
  const index = LESSONS.findIndex(({ name }) => name === page);
  const [previous, lesson, next] = [-1, 0, 1].map((step) => LESSONS[index + step] as Lesson | undefined);
  useEffect(() => {
    const before = document.title;
    document.title = `${lesson?.title ?? "Lessons"} · ${before}`;
    scrollTo(0, 0);
    return (): void => void (document.title = before);
  }, [lesson]);
  if (!lesson) return <Contents missing={page} />;
  return (
    <main key={lesson.name} className="lesson" data-projected={isProjected}>
      <header>
        <div>
          <p>
            <a href="#lessons">Lessons</a> / {index + 1}. {lesson.title}
          </p>
          <h2>{lesson.question}</h2>
        </div>
        <nav aria-label="Lessons">
          <button type="button" aria-pressed={isProjected} onClick={() => setProjected(!isProjected)}>
            Figures only
          </button>
          {previous && <a href={linkTo(previous)}>← Previous</a>}
          {next && <a href={linkTo(next)}>Next →</a>}
        </nav>
      </header>
      <lesson.Page />
    </main>
  );
}
