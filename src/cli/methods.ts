import { methodOptions } from "../jobs/describe-options.ts";
import { findMethod, METHODS } from "../jobs/registry.ts";
import type { Method } from "../methods/method.ts";
import { table, wrap } from "./table.ts";

function describe(method: Method): string[] {
  const options = methodOptions(method).map(({ key, default: value, choices, help }) => [
    key,
    JSON.stringify(value) ?? "",
    choices ? `${help} [${choices.join(", ")}]` : help,
  ]);
  return [
    `${method.name}: ${method.title}`,
    ...wrap(method.description),
    ...table("lll", options, "    "),
    ...method.citations.map(({ text, doi }) => `  ${text}, doi:${doi}`),
  ];
}

/** The text of `resolvent methods`: all of them, or the one named. */
export function listMethods(name: string | undefined, asJson: boolean): string {
  const methods = name === undefined ? METHODS : [findMethod(name)];
  if (!asJson) return `${methods.map((method) => describe(method).join("\n")).join("\n\n")}\n`;
  const entries = methods.map((method) => {
    const { name, title, family, description, citations } = method;
    return { name, title, family, description, options: methodOptions(method), citations };
  });
  return `${JSON.stringify(entries, null, 2)}\n`;
}
