import type { ReactNode } from "react";
import { DmrgCards } from "../dmrg/DmrgCards.tsx";
import { GeometryCards, MotionCard } from "../geometry/GeometryCards.tsx";
import { JobForm } from "../job/JobForm.tsx";
import { LevelCards } from "../levels/LevelCards.tsx";
import { OrbitalList } from "../orbitals/OrbitalList.tsx";
import { RdmCards } from "../rdm/RdmCards.tsx";
import { PairingCards } from "../pairing/PairingCards.tsx";
import { PerturbationCards } from "../perturbation/PerturbationCards.tsx";
import { SpinorCards } from "../relativity/SpinorCards.tsx";
import { ConvergenceCard } from "../run/ConvergenceCard.tsx";
import { EnergyCard } from "../run/EnergyCard.tsx";
import { ResultDetails } from "../run/ResultDetails.tsx";
import { StateCards } from "../run/StateCards.tsx";
import { ScanCard } from "../scan/ScanCard.tsx";
import { SeriesCard } from "../series/SeriesCard.tsx";
import { SelectedCards } from "../selected/SelectedCards.tsx";
import { DsrgCards } from "../dsrg/DsrgCards.tsx";
import { FocalPointCard } from "../focal-point/FocalPointCard.tsx";
import { ClusterCards } from "../cluster/ClusterCards.tsx";
import { HilbertCards } from "../hs-mps/HilbertCards.tsx";
import { PerturbativeDmrgCards } from "../p-dmrg/PerturbativeDmrgCards.tsx";
import { StochasticCards } from "../stochastic/StochasticCards.tsx";
import { SolventCards } from "../solvent/SolventCards.tsx";
import { Viewer } from "../viewer/Viewer.tsx";
import "./results.css";

export function Workbench(): ReactNode {
  return (
    <>
      <JobForm />
      <main className="workspace">
        <div className="column">
          <div className="stage">
            <Viewer />
            <ScanCard />
            <MotionCard />
          </div>
          <div className="pair">
            <EnergyCard />
            <ConvergenceCard />
          </div>
          <GeometryCards />
          <SpinorCards />
          <SeriesCard />
          <PerturbationCards />
          <DmrgCards />
          <LevelCards />
          <PerturbativeDmrgCards />
          <HilbertCards />
          <SelectedCards />
          <StochasticCards />
          <ClusterCards />
          <DsrgCards />
          <FocalPointCard />
          <SolventCards />
          <RdmCards />
          <PairingCards />
          <div className="pair">
            <StateCards />
            <ResultDetails />
          </div>
        </div>
        <OrbitalList />
      </main>
    </>
  );
}
