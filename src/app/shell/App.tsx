import { type ReactNode, useEffect } from "react";
import { followJob } from "../job/inspection.ts";
import { Intake } from "../job/Intake.tsx";
import { JobForm } from "../job/JobForm.tsx";
import { ExportMenu } from "../keeping/ExportMenu.tsx";
import { HistoryMenu } from "../keeping/HistoryMenu.tsx";
import { OrbitalList } from "../orbitals/OrbitalList.tsx";
import { ConvergenceCard } from "../run/ConvergenceCard.tsx";
import { EnergyCard } from "../run/EnergyCard.tsx";
import { ResultDetails } from "../run/ResultDetails.tsx";
import { StateCards } from "../run/StateCards.tsx";
import { ScanCard } from "../scan/ScanCard.tsx";
import { Viewer } from "../viewer/Viewer.tsx";
import { setTheme, useTheme } from "./theme.ts";
import "./results.css";

export function App(): ReactNode {
  const otherTheme = useTheme(({ theme }) => (theme === "dark" ? "light" : "dark"));
  useEffect(() => followJob(), []);
  return (
    <div className="app">
      <header className="masthead">
        <img src="./icon.svg" alt="" width={26} height={26} />
        <h1>Resolvent</h1>
        <p>Multireference quantum chemistry, computed in this tab</p>
        <div className="masthead-actions">
          <HistoryMenu />
          <ExportMenu />
          <button type="button" onClick={() => setTheme(otherTheme)}>
            {otherTheme === "dark" ? "Dark" : "Light"} theme
          </button>
        </div>
        <Intake />
      </header>
      <JobForm />
      <main className="workspace">
        <div className="column">
          <div className="stage">
            <Viewer />
            <ScanCard />
          </div>
          <div className="pair">
            <EnergyCard />
            <ConvergenceCard />
          </div>
          <div className="pair">
            <StateCards />
            <ResultDetails />
          </div>
        </div>
        <OrbitalList />
      </main>
    </div>
  );
}
