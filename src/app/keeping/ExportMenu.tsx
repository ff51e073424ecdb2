import { type ReactNode, useState } from "react";
import type { ExportFormat } from "../../jobs/export/export.ts";
import type { Result } from "../../jobs/result.ts";
import { engine } from "../engine/client.ts";
import { sameJson } from "../job/draft.ts";
import { useJob } from "../job/store.ts";
import { useRun } from "../run/store.ts";
import { Field } from "../ui/Field.tsx";
import { DialogButton } from "./DialogButton.tsx";
import { download } from "./download.ts";
import { theoryOf } from "./naming.ts";
import { ShareButton } from "./ShareButton.tsx";

interface Offer {
  format: ExportFormat | "result";
  ending: string;
  title: string;
  help: string;
  needsAtoms?: boolean;
  /** Given if only some methods have it. */
  suits?(result: Result): boolean;
}

const OFFERS: Offer[] = [
  { format: "result", ending: "result.json", title: "Result", help: "Reopens here with its orbitals" },
  { format: "molden", ending: "molden", title: "Molden", help: "Orbitals, for other programs", needsAtoms: true },
  {
    format: "fcidump",
    ending: "fcidump",
    title: "FCIDUMP",
    help: "The Hamiltonian, for other solvers",
    needsAtoms: true,
  },
  { format: "qcschema", ending: "qcschema.json", title: "QCSchema", help: "A record, for databases", needsAtoms: true },
  { format: "xyz", ending: "xyz", title: "XYZ", help: "The geometry, or a scan's frames", needsAtoms: true },
  {
    format: "cube",
    ending: "dispersion.cube",
    title: "Dispersion map",
    help: "Its density, as a cube file",
    suits: ({ interaction }) => interaction !== undefined,
  },
  {
    format: "sdpa",
    ending: "dat-s",
    title: "SDPA",
    help: "The program, for other semidefinite solvers",
    suits: ({ job }) => job.method.name === "v2rdm",
  },
  {
    format: "force-field",
    ending: "inp",
    title: "Force field",
    help: "Its constants, in VHCI's layout",
    suits: ({ vibrations }) => vibrations?.forceField !== undefined,
  },
  { format: "csv", ending: "csv", title: "Table", help: "States or points, as CSV" },
  { format: "citations", ending: "citations.txt", title: "Citations", help: "The papers below, as text" },
];

function Files(): ReactNode {
  const job = useJob((state) => state.job);
  const { result, job: started } = useRun();
  const [set, setSet] = useState(1);
  const [writing, setWriting] = useState<Offer>();
  const [problem, setProblem] = useState<string>();
  const title = result && `${result.system.formula} ${theoryOf(result.job, result)}`;
  const stale = result !== undefined && !sameJson(job, started);
  const save = async (offer: Offer): Promise<void> => {
    if (!result || writing) return;
    setWriting(offer);
    setProblem(undefined);
    try {
      const options = { molden: { set }, cube: { density: "dispersion" as const } }[offer.format as string];
      download(
        title ?? "",
        offer.ending,
        await engine.call((service) => service.exportFile(result, offer.format, options)),
      );
    } catch (error) {
      setProblem((error as Error).message);
    }
    setWriting(undefined);
  };
  return (
    <>
      <p className="help">
        {result ? `The result on view is ${title}.` : "Only the job can be saved until there is a result."}
        {stale && " The job in the form has changed since."}
        {result?.scan && " Molden, FCIDUMP and QCSchema files describe the scan's lowest point."}
      </p>
      <div className="export-files">
        <button
          type="button"
          onClick={() => download((!stale && title) || "", "job.json", `${JSON.stringify(job, undefined, 2)}\n`)}
        >
          <b>Job</b> <span className="help">For this page or the command line</span>
        </button>
        {OFFERS.filter(({ suits }) => !suits || (result && suits(result))).map((offer) => (
          <button
            key={offer.format}
            type="button"
            disabled={!result || (offer.needsAtoms && result.system.atoms.length === 0)}
            onClick={() => void save(offer)}
          >
            <b>{offer.title}</b> <span className="help">{offer === writing ? "Writing…" : offer.help}</span>
          </button>
        ))}
      </div>
      {result && result.orbitalSets.length > 1 && (
        <Field label="Orbitals in the Molden file">
          {(ids) => (
            <select {...ids} value={set} onChange={({ target }) => setSet(Number(target.value))}>
              {result.orbitalSets.map((orbitals, index) => (
                <option key={index} value={index + 1}>
                  {orbitals.title}
                </option>
              ))}
            </select>
          )}
        </Field>
      )}
      {problem && (
        <p className="notice error" role="alert">
          {problem}
        </p>
      )}
      {result && (
        <>
          <h3>Please cite</h3>
          <ol className="citations">
            {result.citations.map(({ subject, text, doi }, index) => (
              <li key={index}>
                <b>{subject}</b> {text}{" "}
                <a href={`https://doi.org/${doi}`} target="_blank" rel="noreferrer">
                  doi:{doi}
                </a>
              </li>
            ))}
          </ol>
        </>
      )}
    </>
  );
}

export function ExportMenu(): ReactNode {
  return (
    <>
      <DialogButton label="Export" title="Export and cite">
        {() => <Files />}
      </DialogButton>
      <ShareButton />
    </>
  );
}
