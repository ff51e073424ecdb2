import type { ReactNode } from "react";
import "./pairing.css";

/** Such as 2.47e−4, or a dash for nothing. */
export function small(value?: number): string {
  return value?.toExponential(2).replaceAll("-", "−") ?? "—";
}

/** A table whose first column names its rows. It scrolls if it is too wide. */
export function Figures({ label, titles, rows }: { label: string; titles: string[]; rows: string[][] }): ReactNode {
  return (
    <div className="figures" role="group" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {titles.map((title) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row[0]}>
              {row.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Card({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="card pairing" aria-label={title}>
      <header>
        <h2>{title}</h2>
      </header>
      {children}
    </section>
  );
}
