import type { ReactNode } from "react";

export function Card({ title, note, children }: { title: string; note?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {note && <span className="help">{note}</span>}
      </header>
      {children}
    </section>
  );
}
