import type { ReactNode } from "react";
import { JobForm } from "../job/JobForm.tsx";
import { ExportMenu } from "../keeping/ExportMenu.tsx";
import { HistoryMenu } from "../keeping/HistoryMenu.tsx";
import { OrbitalList } from "../orbitals/OrbitalList.tsx";
import { ConvergenceCard } from "../run/ConvergenceCard.tsx";
import { EnergyCard } from "../run/EnergyCard.tsx";
import { ResultDetails } from "../run/ResultDetails.tsx";
import { ScanCard } from "../scan/ScanCard.tsx";
import { Viewer } from "../viewer/Viewer.tsx";
import { setTheme, useTheme } from "./theme.ts";
import "./results.css";

export function App(): ReactNode {
  const otherTheme = useTheme(({ theme }) => (theme === "dark" ? "light" : "dark"));
  return (
    <div className="app">
      <header className="masthead">
        <img src="./icon.svg" alt="" width={26} height={26} />
        <h1>Resolvent</h1>
        <p>Multireference quantum chemistry, computed in this tab</p>
        <HistoryMenu />
        <ExportMenu />
        <button type="button" onClick={() => setTheme(otherTheme)}>
          {otherTheme === "dark" ? "Dark" : "Light"} theme
        </button>
      </header>
      <JobForm />
      <main className="workspace">
        <div className="column">
          <Viewer />
          <ScanCard />
          <div className="pair">
            <EnergyCard />
            <ConvergenceCard />
          </div>
        </div>
        <OrbitalList />
        <div className="pair details">
          <ResultDetails />
        </div>
      </main>
    </div>
  );
}
