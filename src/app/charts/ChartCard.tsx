import type { ReactNode } from "react";

export function ChartCard({ title, note, children }: { title: string; note?: string; children: ReactNode }): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        <span className="help">{note}</span>
      </header>
      {children}
    </section>
  );
}
