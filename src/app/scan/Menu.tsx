import { type ReactNode, useState } from "react";
import { Field } from "../ui/Field.tsx";

interface MenuProps {
  label: string;
  /** Each value, with its name. */
  choices: [value: string, name: string][];
  value: string;
  onChoose: (value: string) => void;
  wide?: boolean;
}

export function Menu({ label, choices, value, onChoose, wide }: MenuProps): ReactNode {
  return (
    <Field label={label} wide={wide}>
      {(ids) => (
        <select {...ids} value={value} onChange={({ target }) => onChoose(target.value)}>
          {choices.map(([choice, name]) => (
            <option key={choice} value={choice}>
              {name}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** A choice that waits for its button, since arrow keys pass over the others on the way to it. */
export function ActionMenu({
  action,
  disabled,
  onChoose,
  ...menu
}: Omit<MenuProps, "value"> & { action: string; disabled?: boolean }): ReactNode {
  const [chosen, setChosen] = useState<string>();
  if (menu.choices.length === 0) return null;
  const [value] = menu.choices.find(([choice]) => choice === chosen) ?? menu.choices[0];
  return (
    <div className="scan-action">
      <Menu {...menu} value={value} onChoose={setChosen} />
      <button type="button" disabled={disabled} onClick={() => onChoose(value)}>
        {action}
      </button>
    </div>
  );
}
