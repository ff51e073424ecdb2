import type { Citation, Method } from "../methods/method.ts";
import { relativityCitations } from "../methods/relativity/citations.ts";
import type { CompleteJob } from "./schema.ts";

/** The paper that introduced each family. Heavier elements were often added by later ones. */
const BASIS_PAPERS: [RegExp, string, string][] = [
  [/^STO/, "W. J. Hehre, R. F. Stewart and J. A. Pople, J. Chem. Phys. 51, 2657 (1969)", "10.1063/1.1672392"],
  [/^3-21/, "J. S. Binkley, J. A. Pople and W. J. Hehre, J. Am. Chem. Soc. 102, 939 (1980)", "10.1021/ja00523a008"],
  [/^6-31[+G]/, "W. J. Hehre, R. Ditchfield and J. A. Pople, J. Chem. Phys. 56, 2257 (1972)", "10.1063/1.1677527"],
  [
    /^6-311/,
    "R. Krishnan, J. S. Binkley, R. Seeger and J. A. Pople, J. Chem. Phys. 72, 650 (1980)",
    "10.1063/1.438955",
  ],
  [/^DZ/, "T. H. Dunning, J. Chem. Phys. 53, 2823 (1970)", "10.1063/1.1674408"],
  [/cc-p/, "T. H. Dunning, J. Chem. Phys. 90, 1007 (1989)", "10.1063/1.456153"],
  [/^aug/, "R. A. Kendall, T. H. Dunning and R. J. Harrison, J. Chem. Phys. 96, 6796 (1992)", "10.1063/1.462569"],
  [/pCV/, "D. E. Woon and T. H. Dunning, J. Chem. Phys. 103, 4572 (1995)", "10.1063/1.470645"],
  [/-DK$/, "W. A. de Jong, R. J. Harrison and D. A. Dixon, J. Chem. Phys. 114, 48 (2001)", "10.1063/1.1329891"],
  [/^x2c/, "P. Pollak and F. Weigend, J. Chem. Theory Comput. 13, 3696 (2017)", "10.1021/acs.jctc.7b00593"],
  [/^def2/, "F. Weigend and R. Ahlrichs, Phys. Chem. Chem. Phys. 7, 3297 (2005)", "10.1039/b508541a"],
  [/^ANO/, "B. O. Roos and others, J. Phys. Chem. A 108, 2851 (2004)", "10.1021/jp031064+"],
];
const CHOLESKY = {
  text: "N. H. F. Beebe and J. Linderberg, Int. J. Quantum Chem. 12, 683 (1977)",
  doi: "10.1002/qua.560120408",
};
const AVAS = {
  text: "E. R. Sayfutyarova, Q. Sun, G. K.-L. Chan and G. Knizia, J. Chem. Theory Comput. 13, 4063 (2017)",
  doi: "10.1021/acs.jctc.7b00128",
};
const PIPEK_MEZEY = { text: "J. Pipek and P. G. Mezey, J. Chem. Phys. 90, 4916 (1989)", doi: "10.1063/1.456588" };

const VIBRATIONAL_DMRG = {
  text: "A. Baiardi, C. J. Stein, V. Barone and M. Reiher, J. Chem. Theory Comput. 13, 3764 (2017)",
  doi: "10.1021/acs.jctc.7b00329",
};

const CONTINUUM = [
  { text: "B. Mennucci, A. Toniolo and C. Cappelli, J. Chem. Phys. 111, 7197 (1999)", doi: "10.1063/1.480048" },
  { text: "A. W. Lange and J. M. Herbert, J. Chem. Phys. 133, 244111 (2010)", doi: "10.1063/1.3511297" },
];
const REPULSION = { text: "C. Amovilli and B. Mennucci, J. Phys. Chem. B 101, 1051 (1997)", doi: "10.1021/jp9621991" };

/** What to cite for this job. */
export function citationsOf(
  { basis, active, fcidump, model, solvent, relativity }: CompleteJob,
  method: Method,
): Citation[] {
  const about = (subject: string, citations: Citation[]): Citation[] =>
    citations.map((citation) => ({ subject, ...citation }));
  const basisName = basis?.name ?? "";
  return [
    ...about(method.title, method.citations),
    ...about("Relativity", relativity ? relativityCitations(relativity) : []),
    ...about("Vibrational DMRG", model?.name === "vibrational" ? [VIBRATIONAL_DMRG] : []),
    ...about("Solvent", solvent ? CONTINUUM : []),
    ...about("Pauli repulsion", solvent?.repulsion ? [REPULSION] : []),
    ...about("AVAS", active?.avas ? [AVAS] : []),
    ...about("Localisation", active?.start === "localized" ? [PIPEK_MEZEY] : []),
    ...about(
      basisName,
      BASIS_PAPERS.filter(([pattern]) => pattern.test(basisName)).map(([, text, doi]) => ({ text, doi })),
    ),
    ...about("Cholesky integrals", fcidump === undefined && !model ? [CHOLESKY] : []),
  ];
}
