const ELEMENT_COLOURS: Record<number, number> = {
  1: 0xe9ebee,
  3: 0xa98ae0,
  5: 0xe8a9a0,
  6: 0x5b626e,
  7: 0x5560c8,
  8: 0xd8453e,
  9: 0x8fd06a,
  14: 0xc9b28c,
  15: 0xd9772b,
  16: 0xe3c93c,
  17: 0x4cb85c,
  35: 0x9c3b2e,
  47: 0xb9bec6,
  53: 0x7d3c98,
  79: 0xd4a72c,
};
const OTHER_COLOUR = 0xb08fb8;
/** Blue and orange stay apart under the common kinds of colour blindness. */
export const LOBE_COLOURS = { positive: 0x2f7fdc, negative: 0xf0962b };
/** So do green and purple, which tell a cavity from the lobes inside it. */
export const CHARGE_COLOURS = { positive: 0x1b9e4b, negative: 0x9338c9 };
export const MARK_COLOUR = 0x14a38b;

export function elementColour(element: number): number {
  return ELEMENT_COLOURS[element] ?? OTHER_COLOUR;
}

/** Red, green and blue, from 0 to 255. */
export function channels(colour: number): number[] {
  return [colour >> 16, (colour >> 8) & 255, colour & 255];
}
