import { type ReactNode, useId } from "react";
import { fixed } from "../../ui/notation.tsx";
import { Words } from "./Prose.tsx";

interface SliderProps {
  label: string;
  /** In TeX. */
  symbol?: string;
  value: number;
  min: number;
  max: number;
  step: number;
  unit?: string;
  /** In place of the value and its unit. */
  text?: string;
  onChange: (value: number) => void;
}

export function Slider({ label, symbol, unit = "", text, onChange, ...range }: SliderProps): ReactNode {
  const id = useId();
  const shown = text ?? `${fixed(range.value, Math.max(0, Math.ceil(-Math.log10(range.step))))}${unit}`;
  return (
    <div className="slider">
      <span>
        <label htmlFor={id}>{label}</label> {symbol && <Words text={`$${symbol}$`} />}
      </span>
      <b aria-hidden>{shown}</b>
      <input
        id={id}
        type="range"
        {...range}
        aria-valuetext={shown}
        onChange={({ target }) => onChange(target.valueAsNumber)}
      />
    </div>
  );
}

interface ChoiceProps<Value extends string> {
  label: string;
  /** From values to their names. */
  choices: Record<Value, string>;
  value?: NoInfer<Value>;
  onChange: (value: NoInfer<Value>) => void;
}

export function Choice<Value extends string>({ label, choices, value, onChange }: ChoiceProps<Value>): ReactNode {
  return (
    <div className="choice" role="group" aria-label={label}>
      <span aria-hidden>{label}</span>
      <div>
        {(Object.keys(choices) as Value[]).map((choice) => (
          <button key={choice} type="button" aria-pressed={choice === value} onClick={() => onChange(choice)}>
            {choices[choice]}
          </button>
        ))}
      </div>
    </div>
  );
}
