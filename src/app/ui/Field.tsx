import { type ReactNode, useId } from "react";

interface FieldProps {
  label: string;
  help?: string;
  wide?: boolean;
  /** Makes the control, with the attributes that tie it to its label and help. */
  children: (ids: { id: string; "aria-describedby"?: string }) => ReactNode;
}

export function Field({ label, help, wide, children }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className={wide ? "field wide" : "field"}>
      <label htmlFor={id}>{label}</label>
      {children({ id, "aria-describedby": help && `${id}-help` })}
      {help && (
        <p className="help" id={`${id}-help`}>
          {help}
        </p>
      )}
    </div>
  );
}
