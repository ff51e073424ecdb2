import * as z from "zod";

/** What the method dmrg and the active-space solver of that name share. */
export const dmrgChoices = { bondDimension: z.int().min(1).max(20000) };
