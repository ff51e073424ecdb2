/** The job format as a JSON Schema, for editors. It cannot know what only the molecule decides. */
import * as z from "zod";
import { METHODS } from "./registry.ts";
import { jobSchema } from "./schema.ts";

type Schema = z.core.JSONSchema.BaseSchema;

function asWritten(schema: z.ZodType): Schema {
  const written: Schema = { ...z.toJSONSchema(schema, { io: "input" }) };
  delete written.$schema;
  return written;
}

export function jobJsonSchema(): Schema {
  const { properties, ...job } = asWritten(jobSchema);
  const { basis, method } = properties as Record<string, Schema>;
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "A Resolvent job",
    ...job,
    properties: {
      ...properties,
      basis: { description: basis.description, anyOf: [{ type: "string" }, basis] },
      method: {
        description: method.description,
        oneOf: METHODS.map(({ title, description, options }) => ({ title, description, ...asWritten(options) })),
      },
    },
  };
}
