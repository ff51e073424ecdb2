import { lazy, type ReactNode, useEffect } from "react";
import { followJob } from "../job/inspection.ts";
import { Intake } from "../job/Intake.tsx";
import { ExportMenu } from "../keeping/ExportMenu.tsx";
import { HistoryMenu } from "../keeping/HistoryMenu.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { SECTIONS, usePlace } from "./sections.ts";
import { setTheme, useTheme } from "./theme.ts";
import { Workbench } from "./Workbench.tsx";

const PAGES = {
  workbench: Workbench,
  interactions: lazy(() => import("../interactions/Interactions.tsx")),
  lessons: lazy(() => import("../lessons/Lessons.tsx")),
};

export function App(): ReactNode {
  const otherTheme = useTheme(({ theme }) => (theme === "dark" ? "light" : "dark"));
  const section = usePlace((place) => place.section);
  const Page = PAGES[section];
  useEffect(() => followJob(), []);
  return (
    <div className="app">
      <header className="masthead">
        <img src="./icon.svg" alt="" width={26} height={26} />
        <h1>Resolvent</h1>
        <nav aria-label="Sections">
          {Object.entries(SECTIONS).map(([name, title]) => (
            <a key={name} href={`#${name}`} aria-current={name === section ? "page" : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <p>Multireference quantum chemistry, computed in this tab</p>
        <div className="masthead-actions">
          {section !== "lessons" && (
            <>
              <HistoryMenu />
              <ExportMenu />
            </>
          )}
          <button type="button" onClick={() => setTheme(otherTheme)}>
            {otherTheme === "dark" ? "Dark" : "Light"} theme
          </button>
        </div>
        {section !== "lessons" && <Intake />}
      </header>
      <Deferred key={section} name={SECTIONS[section]}>
        <Page />
      </Deferred>
    </div>
  );
}
