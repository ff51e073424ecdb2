import katex from "katex";
import { memo, type ReactNode } from "react";
import "katex/dist/katex.min.css";

/** Only the lessons' own text comes here, never a user's. */
function Formula({ tex, display = false }: { tex: string; display?: boolean }): ReactNode {
  return <span dangerouslySetInnerHTML={{ __html: katex.renderToString(tex, { displayMode: display }) }} />;
}

/** A line of text, with TeX between dollar signs and emphasis between stars. */
export const Words = memo(function Words({ text }: { text: string }): ReactNode {
  return text.split(/(\$[^$]+\$[.,:;?]?|\*[^*]+\*)/).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : part.startsWith("*") ? (
      <em key={index}>{part.slice(1, -1)}</em>
    ) : (
      // The punctuation after a formula goes inside it, so that no line starts with it.
      <Formula key={index} tex={part.slice(1).replace(/\$(.?)$/, "\\text{$1}")} />
    ),
  );
});

/** Paragraphs between blank lines. One between double dollar signs is a displayed formula. */
export const Prose = memo(function Prose({ text }: { text: string }): ReactNode {
  return text
    .trim()
    .split(/\n\s*\n/)
    .map((paragraph, index) => (
      <p key={index}>
        {paragraph.startsWith("$$") ? <Formula tex={paragraph.slice(2, -2)} display /> : <Words text={paragraph} />}
      </p>
    ));
});
