import { type ReactNode, useState } from "react";
import { Words } from "./Prose.tsx";

export interface Puzzle {
  question: string;
  options: string[];
  /** The index of the right option. */
  answer: number;
  explanation: string;
}

/** `onTest` sets the controls so that the plots decide. */
export function Prediction({
  question,
  options,
  answer,
  explanation,
  onTest,
}: Puzzle & { onTest: () => void }): ReactNode {
  const [guess, setGuess] = useState<number>();
  const [isTested, setTested] = useState(false);
  const choose = (index: number): void => {
    setGuess(index);
    setTested(false);
  };
  const test = (): void => {
    setTested(true);
    onTest();
  };
  return (
    <section className="prediction" aria-label="Prediction">
      <h3>Predict, then test</h3>
      <p>
        <Words text={question} />
      </p>
      {options.map((option, index) => (
        <label key={option}>
          <input type="radio" name="guess" checked={guess === index} onChange={() => choose(index)} />
          {option}
        </label>
      ))}
      <button type="button" className="primary" disabled={guess === undefined} onClick={test}>
        Test it
      </button>
      <p aria-live="polite">
        {isTested && (
          <>
            <b data-right={guess === answer}>{guess === answer ? "Right." : "Not so."}</b> <Words text={explanation} />
          </>
        )}
      </p>
    </section>
  );
}
