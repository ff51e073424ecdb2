import { type ReactNode, useEffect } from "react";
import { findMolecules } from "../../chemistry/bonds.ts";
import { sameJson, valueAt } from "../job/draft.ts";
import { systemOf, useSystem } from "../job/inspection.ts";
import { editJob, useJob } from "../job/store.ts";
import { ResultDetails } from "../run/ResultDetails.tsx";
import { DimerForm } from "./DimerForm.tsx";
import { DimerViewer } from "./DimerViewer.tsx";
import { DistanceCard } from "./DistanceCard.tsx";
import { divideByBonds, isInteraction } from "./fragments.ts";
import { MonomerCard } from "./MonomerCard.tsx";
import { OrderCard } from "./OrderCard.tsx";
import { PairCard } from "./PairCard.tsx";
import { useInteraction } from "./store.ts";
import { TermsCard } from "./TermsCard.tsx";
import { Welcome } from "./Welcome.tsx";
import "../job/job.css";
import "../shell/results.css";
import "./interactions.css";

/** A geometry that is opened or dropped arrives as a bare Hartree-Fock job. Here it is meant as a dimer. */
function adoptGeometries(): () => void {
  const stops = [
    useJob.subscribe(({ job }, before) => {
      const isBare = sameJson(job, { molecule: systemOf(job).molecule, basis: job.basis, method: { name: "hf" } });
      if (!isBare || job === before.job) return;
      editJob(
        isInteraction(before.job)
          ? { "method.name": valueAt(before.job, "method.name") }
          : { "method.name": "sapt", basis: "aug-cc-pVDZ" },
      );
    }),
    // The engine divides two molecules by itself. More need a first guess, which clicks then mend.
    useSystem.subscribe(({ view }) => {
      const { job } = useJob.getState();
      const isUndivided = isInteraction(job) && valueAt(job, "method.fragments") === undefined;
      if (view && isUndivided && findMolecules(view.atoms).length > 2) divideByBonds(view.atoms);
    }),
  ];
  return () => stops.forEach((stop) => stop());
}

export default function Interactions(): ReactNode {
  const hasDimer = useJob(({ job }) => isInteraction(job));
  const result = useInteraction();
  useEffect(adoptGeometries, []);
  if (!hasDimer) return <Welcome />;
  return (
    <>
      <DimerForm />
      <main className="workspace interactions">
        <DimerViewer />
        <div className="column">
          <TermsCard />
          <DistanceCard />
          {result && <PairCard result={result} />}
          <OrderCard />
          {result && <MonomerCard result={result} />}
          {result && <ResultDetails />}
        </div>
      </main>
    </>
  );
}
