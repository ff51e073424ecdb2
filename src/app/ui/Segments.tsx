import type { ReactNode } from "react";

export function Segments({
  names,
  chosen,
  onChoose,
}: {
  names: string[];
  chosen?: string;
  onChoose: (name: string) => void;
}): ReactNode {
  return (
    <div className="segments">
      {names.map((name) => (
        <button key={name} type="button" aria-pressed={name === chosen} onClick={() => onChoose(name)}>
          {name}
        </button>
      ))}
    </div>
  );
}
