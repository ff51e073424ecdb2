const SYMBOLS = `H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
  Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir
  Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts
  Og`.split(/\s+/);

const NAMES = `hydrogen helium lithium beryllium boron carbon nitrogen oxygen fluorine neon sodium magnesium alumini?um
  silicon phosphorus sul(f|ph)ur chlorine argon potassium calcium scandium titanium vanadium chromium manganese iron
  cobalt nickel copper zinc gallium germanium arsenic selenium bromine krypton rubidium strontium yttrium zirconium
  niobium molybdenum technetium ruthenium rhodium palladium silver cadmium indium tin antimony tellurium iodine xenon`
  .split(/\s+/)
  .map((spelling) => new RegExp(`^${spelling}$`, "i"));

/** The element with this English name, from hydrogen to xenon. */
export function findElementByName(name: string): number | undefined {
  return 1 + NAMES.findIndex((spelling) => spelling.test(name)) || undefined;
}

export const [ARGON, KRYPTON, RADON] = [18, 36, 86];

/** Elements are named by atomic number throughout. */
export function symbolOf(element: number): string {
  return SYMBOLS[element - 1];
}

/** The element with this symbol, in any letter case, or this atomic number. */
export function findElement(name: string): number | undefined {
  const element = /^\d+$/.test(name)
    ? Number(name)
    : 1 + SYMBOLS.findIndex((s) => s.toLowerCase() === name.toLowerCase());
  return element >= 1 && element <= SYMBOLS.length ? element : undefined;
}

export const SHELL_LETTERS = "spdfghi";

const FILLING_ORDER = [..."sspspsdpsdpsfdpsfdp"].map((letter) => SHELL_LETTERS.indexOf(letter));
/** Electrons that the ground state moves from the outer s shell to d, against the filling order. */
const MOVED_TO_D: Record<number, number> = { 24: 1, 29: 1, 41: 1, 42: 1, 44: 1, 45: 1, 46: 2, 47: 1, 78: 1, 79: 1 };

/** The neutral atom's numbers of s, p, d and f electrons. */
export function electronsByAngularMomentum(element: number): number[] {
  const counts = [0, 0, 0, 0];
  let remaining = element;
  for (const l of FILLING_ORDER) {
    const taken = Math.min(remaining, 4 * l + 2);
    counts[l] += taken;
    remaining -= taken;
  }
  counts[0] -= MOVED_TO_D[element] ?? 0;
  counts[2] += MOVED_TO_D[element] ?? 0;
  return counts;
}
