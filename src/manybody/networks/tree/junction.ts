/**
 * A node's part of an operator, Σ value [[A B] C] over the labels of its three ports, arranged for matrix products.
 *
 * The terms fall into forms by which labels are identities and which are fermionic. In each form, the port with the most
 * labels is the middle one: its operators are summed beforehand, for each pair of labels of the other two. For electrons these
 * sums are the complementary operators, and a product costs one multiplication for each pair of orbitals.
 */
import type { Site } from "../sites.ts";
import { type Charge, fermionsOf, pairKey } from "../symmetry.ts";
import { type Cut, type Entry, type LabelGroup, type Transfer, transferOf } from "../transfer.ts";
import { mapThree, type Port, PORTS, type Three } from "./shape.ts";
import { reorderPhase } from "./triples.ts";

export interface JunctionEntry {
  labels: Three<number>;
  value: number;
  /** The string whose coefficient the value is. */
  term?: number;
}

export interface Form {
  /** Whose operators act first, last, and in the middle. This is also the order of the legs. */
  ports: Three<Port>;
  /** The stacks of those three ports that go together. The middle one has an operator for each pair of the others'. */
  blocks: Three<number>[];
}

/** One group for each charge. */
function groupByCharge(charges: readonly Charge[]): Cut {
  const [groups, numbers] = [[] as LabelGroup[], new Map<Charge, number>()];
  const places = charges.map((charge): [number, number] => {
    if (!numbers.has(charge)) numbers.set(charge, groups.push({ charge, count: 0 }) - 1);
    return [numbers.get(charge)!, groups[numbers.get(charge)!].count++];
  });
  return { groups, places };
}

export class Junction {
  /** By port: its labels, as a boundary holds them. */
  readonly cuts: Three<Cut>;
  readonly forms: Form[] = [];
  /** By port: the sums of its labels that the forms use. */
  readonly stacks: Three<Cut> = mapThree(PORTS, () => ({ groups: [], places: [] }));
  private readonly sums: Three<Entry[]> = [[], [], []];
  private readonly transfers: Transfer[] = [];
  private neutral?: Junction;

  /** `charges` and `idle` are by port and label. Any site will do: stacks are coupled to its identity. */
  constructor(
    private readonly site: Site,
    private readonly entries: readonly JunctionEntry[],
    private readonly charges: readonly Charge[][],
    private readonly idle: readonly boolean[][],
  ) {
    this.cuts = mapThree(PORTS, (port) => groupByCharge(charges[port]));
    const kinds = charges.map((own, port) =>
      own.map((charge, label) => (idle[port][label] ? 2 : fermionsOf(charge) & 1)),
    );
    const classes = new Map<number, JunctionEntry[]>();
    for (const entry of entries) {
      const kind = entry.labels.reduce((key, label, port) => 3 * key + kinds[port][label], 0);
      if (!classes.get(kind)?.push(entry)) classes.set(kind, [entry]);
    }
    for (const own of classes.values()) this.addForm(own);
  }

  /** From a port's labels to its stacks. */
  gathering(port: Port): Transfer {
    return (this.transfers[port] ??= transferOf(
      this.sums[port],
      this.cuts[port],
      this.stacks[port],
      (charge) => charge,
    ));
  }

  /** The transpose of that. */
  scattering(port: Port): Transfer {
    const turned = (): Entry[] =>
      this.sums[port].map(({ from, operator, to, value }) => ({ from: to, operator, to: from, value }));
    return (this.transfers[3 + port] ??= transferOf(turned(), this.stacks[port], this.cuts[port], (charge) => charge));
  }

  /** The terms that can leave the charges of all three legs as they are. */
  diagonalPart(): Junction {
    const { site, charges, idle, entries } = this;
    if (this.neutral) return this.neutral;
    const keeps = charges.map((own) => own.map((charge) => site.symmetry.fuse(charge, charge).includes(charge)));
    const kept = entries.filter(({ labels }) => labels.every((label, port) => keeps[port][label]));
    return (this.neutral = new Junction(site, kept, charges, idle));
  }

  private addForm(entries: JunctionEntry[]): void {
    const { charges, stacks, sums, site } = this;
    const used = PORTS.map((port) => [...new Set(entries.map(({ labels }) => labels[port]))].sort((a, b) => a - b));
    const [first, last, middle] = PORTS.toSorted((a, b) => used[a].length - used[b].length);
    const form: Form = { ports: [first, last, middle], blocks: [] };
    const [firstPlaces, lastPlaces] = [first, last].map((port) => {
      const own = groupByCharge(used[port].map((label) => charges[port][label]));
      const start = stacks[port].groups.push(...own.groups) - own.groups.length;
      return new Map(
        used[port].map((from, k) => {
          const place: [number, number] = [start + own.places[k][0], own.places[k][1]];
          sums[port].push({ from, operator: site.identity, to: stacks[port].places.push(place) - 1, value: 1 });
          return [from, place];
        }),
      );
    });
    const blocks = new Map<number, { start: number; phase: number }>();
    for (const { labels, value, term } of entries) {
      const [[a, i], [b, j]] = [firstPlaces.get(labels[first])!, lastPlaces.get(labels[last])!];
      const [charge, lasts] = [charges[middle][labels[middle]], stacks[last].groups[b].count];
      const key = pairKey(a * stacks[last].groups.length + b, charge);
      if (!blocks.has(key)) {
        const { groups, places } = stacks[middle];
        const count = stacks[first].groups[a].count * lasts;
        const group = groups.push({ charge, count }) - 1;
        const own = mapThree(labels, (label, port) => charges[port][label]);
        blocks.set(key, { start: places.length, phase: reorderPhase(site.symmetry, own, form.ports) });
        for (let k = 0; k < count; k++) places.push([group, k]);
        form.blocks.push([a, b, group]);
      }
      const { start, phase } = blocks.get(key)!;
      sums[middle].push({
        from: labels[middle],
        operator: site.identity,
        to: start + i * lasts + j,
        value: phase * value,
        term,
      });
    }
    this.forms.push(form);
  }
}
