import { expect, test } from "vitest";
import { run } from "../../index.ts";
import { activeKeys, countSpace, ROLES, rolesOf } from "./roles.ts";

const cation = {
  molecule: { xyz: "O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692", charge: 1 },
  basis: "STO-3G",
  method: { name: "hf" },
};

test.each([
  ["iiaaaav", {}],
  ["iaiiava", {}],
  ["iivaaia", {}],
  ["iiaiaav", { avas: ["O 2p"] }],
])("the engine reads the keys for %s as those roles", async (letters, rule) => {
  const roles = [...letters].map((letter) => ROLES.find((role) => role[0] === letter));
  const shown = await run({ ...cation, active: rule });
  const chosen = await run({ ...cation, active: activeKeys(shown, roles) });
  expect(rolesOf(chosen)).toEqual(roles);
  expect(chosen.active).toMatchObject(countSpace(shown.system, roles));
});
