/** The registry's schemas as flat lists, for forms, help and reference pages. */
import * as z from "zod";
import type { Method } from "../methods/method.ts";
import { jobSchema } from "./schema.ts";

export interface OptionDescription {
  /** With dots for nested keys, such as "scf.tolerance". */
  key: string;
  type: string;
  /** Of an array: the type of its items, if they have only one. */
  items?: string;
  choices?: string[];
  default?: unknown;
  help: string;
}

function flatten(schema: z.core.JSONSchema.BaseSchema, prefix = ""): OptionDescription[] {
  return Object.entries(schema.properties ?? {}).flatMap(([name, property]): OptionDescription[] => {
    if (typeof property === "boolean") return [];
    const key = prefix + name;
    if (typeof property.items === "object" && "properties" in property.items) {
      const own = { key, type: "array", help: property.description ?? "" };
      return [own, ...flatten(property.items, `${key}[].`)];
    }
    if (property.properties) return flatten({ ...property, properties: property.properties }, `${key}.`);
    const { type, enum: choices, default: value, description: help = schema.description ?? "" } = property;
    const items = (property.items as z.core.JSONSchema.BaseSchema | undefined)?.type;
    return [
      {
        key,
        type: String(type),
        ...(items && { items: String(items) }),
        ...(choices && { choices: choices.map(String) }),
        default: value,
        help,
      },
    ];
  });
}

export function methodOptions(method: Method): OptionDescription[] {
  return flatten(z.toJSONSchema(method.options)).filter(({ key }) => key !== "name");
}

/** The keys that every job has, whatever its method. */
export function jobOptions(): OptionDescription[] {
  return flatten(z.toJSONSchema(jobSchema));
}
