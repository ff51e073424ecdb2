// Loops over the links of determinant strings (see strings.ts and space.ts).
import { addScaled, dot } from "../../../compute/cpu/kernels/vector.as";

@unmanaged
class Space {
  alphaStarts: usize;
  alphaLinkStarts: usize;
  alphaLinks: usize;
  betaStarts: usize;
  betaLinkStarts: usize;
  betaLinks: usize;
  rowOrigins: usize;
  irrep: i32;
  orbitals: i32;
}

const LINK_BYTES: usize = 12;

function word(table: usize, index: i32): i32 {
  return load<i32>(table + (usize(index) << 2));
}

function element(vector: usize, index: i32): usize {
  return vector + (usize(index) << 3);
}

function add(place: usize, value: f64): void {
  store<f64>(place, load<f64>(place) + value);
}

function alphaLink(space: Space, string: i32, irrep: i32): usize {
  return space.alphaLinks + usize(word(space.alphaLinkStarts, 8 * string + irrep)) * LINK_BYTES;
}

function betaLink(space: Space, string: i32, irrep: i32): usize {
  return space.betaLinks + usize(word(space.betaLinkStarts, 8 * string + irrep)) * LINK_BYTES;
}

function signOf(link: usize): f64 {
  return f64(load<i32>(link, 8));
}

function irrepOfAlpha(space: Space, string: i32): i32 {
  let irrep = 0;
  while (word(space.alphaStarts, irrep + 1) <= string) irrep++;
  return irrep;
}

/**
 * out = shift c - factor Σ_pq E(α)_qp E(β)_pq c, for eight α strings. Entry 8 (p n + q) + g of `swapStarts` is the first
 * of the triples (I, J, sign) with a†_q a_p |I⟩ = sign |J⟩ for β strings I of irrep g.
 */
export function spinExchange(
  piece: i32,
  _scratch: usize,
  spaceAddress: usize,
  swapStarts: usize,
  swaps: usize,
  shift: f64,
  factor: f64,
  vector: usize,
  out: usize,
): void {
  const space = changetype<Space>(spaceAddress);
  for (let string = 8 * piece; string < min(8 * piece + 8, word(space.alphaStarts, 8)); string++) {
    const betaIrrep = irrepOfAlpha(space, string) ^ space.irrep;
    const origin = word(space.rowOrigins, string);
    for (let beta = word(space.betaStarts, betaIrrep); beta < word(space.betaStarts, betaIrrep + 1); beta++) {
      store<f64>(element(out, origin + beta), shift * load<f64>(element(vector, origin + beta)));
    }
    const target = element(out, origin);
    for (let link = alphaLink(space, string, 0); link < alphaLink(space, string, 8); link += LINK_BYTES) {
      const source = element(vector, word(space.rowOrigins, load<i32>(link)));
      const weight = -factor * signOf(link);
      const list = 8 * load<i32>(link, 4) + betaIrrep;
      const end = swaps + usize(word(swapStarts, list + 1)) * LINK_BYTES;
      for (let swap = swaps + usize(word(swapStarts, list)) * LINK_BYTES; swap < end; swap += LINK_BYTES) {
        add(element(target, load<i32>(swap)), weight * signOf(swap) * load<f64>(element(source, load<i32>(swap, 4))));
      }
    }
  }
}

/** A piece's share of ⟨bra| a†_p a_q |ket⟩: its part of `out` gets the α matrix and then the β matrix. */
export function oneBodyDensity(
  piece: i32,
  _scratch: usize,
  pieces: i32,
  braAddress: usize,
  bra: usize,
  ketAddress: usize,
  ket: usize,
  out: usize,
): void {
  const braSpace = changetype<Space>(braAddress);
  const space = changetype<Space>(ketAddress);
  const h = braSpace.irrep ^ space.irrep;
  const alphaOut = element(out, 2 * piece * space.orbitals * space.orbitals);
  const betaOut = element(alphaOut, space.orbitals * space.orbitals);
  for (let string = piece; string < word(space.alphaStarts, 8); string += pieces) {
    const betaIrrep = irrepOfAlpha(space, string) ^ space.irrep;
    const first = word(space.betaStarts, betaIrrep);
    const end = word(space.betaStarts, betaIrrep + 1);
    const ketRow = element(ket, word(space.rowOrigins, string));
    for (let link = alphaLink(space, string, h); link < alphaLink(space, string, h + 1); link += LINK_BYTES) {
      const braRow = element(bra, word(braSpace.rowOrigins, load<i32>(link)) + first);
      add(element(alphaOut, load<i32>(link, 4)), signOf(link) * dot(braRow, element(ketRow, first), end - first));
    }
    const braRow = element(bra, word(braSpace.rowOrigins, string));
    for (let beta = first; beta < end; beta++) {
      const value = load<f64>(element(ketRow, beta));
      for (let link = betaLink(space, beta, h), last = betaLink(space, beta, h + 1); link < last; link += LINK_BYTES) {
        add(element(betaOut, load<i32>(link, 4)), signOf(link) * value * load<f64>(element(braRow, load<i32>(link))));
      }
    }
  }
}

/**
 * out[rows[p n + q], K] += ⟨K| E_qp |c⟩, for the determinants K made of α string `firstString + piece` and every β string
 * of the given irrep. Rows of `out` are `rowLength` long and hold the pieces side by side.
 */
export function excitedVectors(
  piece: i32,
  _scratch: usize,
  spaceAddress: usize,
  vector: usize,
  firstString: i32,
  betaIrrep: i32,
  rows: usize,
  out: usize,
  rowLength: i32,
): void {
  const space = changetype<Space>(spaceAddress);
  const string = firstString + piece;
  const h = irrepOfAlpha(space, string) ^ betaIrrep ^ space.irrep;
  const first = word(space.betaStarts, betaIrrep);
  const count = word(space.betaStarts, betaIrrep + 1) - first;
  out = element(out, piece * count);
  for (let link = alphaLink(space, string, h); link < alphaLink(space, string, h + 1); link += LINK_BYTES) {
    const source = element(vector, word(space.rowOrigins, load<i32>(link)) + first);
    addScaled(element(out, word(rows, load<i32>(link, 4)) * rowLength), signOf(link), source, count);
  }
  const own = element(vector, word(space.rowOrigins, string));
  for (let j = 0; j < count; j++) {
    const last = betaLink(space, first + j, h + 1);
    for (let link = betaLink(space, first + j, h); link < last; link += LINK_BYTES) {
      const value = signOf(link) * load<f64>(element(own, load<i32>(link)));
      add(element(out, word(rows, load<i32>(link, 4)) * rowLength + j), value);
    }
  }
}
