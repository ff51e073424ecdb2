import { formatBytes, ResolventError } from "../errors.ts";

const PAGE_BYTES = 65536;
const ALIGNMENT = 64;
/** The module's own constants lie below this address. */
const HEAP_START = 16 * PAGE_BYTES;
const GROWTH_PAGES = 1024;
/** One page short of 4 GiB, so that the end of any block is still a 32-bit address. */
const MAXIMUM_PAGES = 65535;

interface FreeRange {
  start: number;
  end: number;
}

/**
 * Shared memory grows on demand and its views stay valid. Growing ordinary memory would detach every view, so that
 * kind is reserved whole; the system backs only the pages that are touched. Small devices refuse large reservations.
 */
function reserveMemory(shared: boolean): { memory: WebAssembly.Memory; pages: number } {
  for (let pages = MAXIMUM_PAGES; ; pages >>= 1) {
    try {
      const initial = shared ? GROWTH_PAGES : pages;
      return { memory: new WebAssembly.Memory({ initial, maximum: pages, shared }), pages };
    } catch (error) {
      if (pages < 4 * GROWTH_PAGES) throw error;
    }
  }
}

/** A first-fit allocator over the WebAssembly memory. Only the engine's thread allocates. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly capacity: number;
  bytesInUse = 0;
  peakBytes = 0;
  private buffer: ArrayBufferLike;
  private readonly sizes = new Map<number, number>();
  private readonly freeRanges: FreeRange[];

  constructor(shared: boolean) {
    const { memory, pages } = reserveMemory(shared);
    this.memory = memory;
    this.buffer = memory.buffer;
    this.capacity = pages * PAGE_BYTES;
    this.freeRanges = [{ start: HEAP_START, end: this.capacity }];
  }

  /** The address of an uninitialised block. */
  allocate(bytes: number): number {
    const size = Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
    const index = this.freeRanges.findIndex((range) => range.end - range.start >= size);
    if (index < 0 || !this.growTo(this.freeRanges[index].start + size)) {
      throw new ResolventError(
        `Out of memory: ${formatBytes(size)} more were needed with ${formatBytes(this.bytesInUse)} of ` +
          `${formatBytes(this.capacity)} in use. Try a smaller basis or active space, or a larger "cholesky" threshold.`,
      );
    }
    const range = this.freeRanges[index];
    const address = range.start;
    range.start += size;
    if (range.start === range.end) this.freeRanges.splice(index, 1);
    this.sizes.set(address, size);
    this.bytesInUse += size;
    this.peakBytes = Math.max(this.peakBytes, this.bytesInUse);
    return address;
  }

  free(address: number): void {
    const size = this.sizes.get(address);
    if (size === undefined) throw new Error(`No block is allocated at ${address}.`);
    this.sizes.delete(address);
    this.bytesInUse -= size;
    const ranges = this.freeRanges;
    let next = ranges.findIndex((range) => range.start > address);
    if (next < 0) next = ranges.length;
    const freed = { start: address, end: address + size };
    if (ranges[next]?.start === freed.end) freed.end = ranges.splice(next, 1)[0].end;
    if (ranges[next - 1]?.end === freed.start) ranges[next - 1].end = freed.end;
    else ranges.splice(next, 0, freed);
  }

  float64(address: number, length: number): Float64Array {
    return new Float64Array(this.buffer, address, length);
  }

  int32(address: number, length: number): Int32Array {
    return new Int32Array(this.buffer, address, length);
  }

  private growTo(end: number): boolean {
    const size = this.buffer.byteLength;
    if (end <= size) return true;
    const wanted = Math.max(GROWTH_PAGES, Math.ceil((end - size) / PAGE_BYTES));
    try {
      this.memory.grow(Math.min(wanted, (this.capacity - size) / PAGE_BYTES));
    } catch {
      return false;
    }
    this.buffer = this.memory.buffer;
    return true;
  }
}
