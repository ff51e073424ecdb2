import * as z from "zod";
import { SPEED_OF_LIGHT } from "../../chemistry/units.ts";
import { keys } from "../options.ts";

export const relativitySettings = keys({
  scalar: z.enum(["x2c", "dkh2"]).describe("A spin-free Hamiltonian, which every method can use"),
  nucleus: z.enum(["point", "gaussian"]).default("point").describe("How the nuclear charge is spread"),
  speedOfLight: z.number().gt(1).max(1e6).default(SPEED_OF_LIGHT).describe("In atomic units"),
});
