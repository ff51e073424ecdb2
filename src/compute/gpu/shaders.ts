/** WGSL has no imports, so each kernel is joined here to the files that it builds on. */
import elementwise from "../../../shaders/elementwise.wgsl?raw";
import float64 from "../../../shaders/float64.wgsl?raw";
import gemmF32 from "../../../shaders/gemm-f32.wgsl?raw";
import gemmSliced from "../../../shaders/gemm-sliced.wgsl?raw";
import gemmSmall from "../../../shaders/gemm-small.wgsl?raw";
import gemmTasks from "../../../shaders/gemm-tasks.wgsl?raw";
import permute from "../../../shaders/permute.wgsl?raw";
import reduce from "../../../shaders/reduce.wgsl?raw";
import sparse from "../../../shaders/sparse.wgsl?raw";
import strided from "../../../shaders/strided.wgsl?raw";

/** A matrix-product kernel with its tile of C, and the tiles that one workgroup computes. */
export const GEMM_SHADERS = {
  fast: { name: "gemm-f32", source: float64 + gemmTasks + gemmF32, rows: 32, columns: 64, tiles: 1 },
  small: { name: "gemm-small", source: float64 + gemmTasks + gemmSmall, rows: 4, columns: 4, tiles: 64 },
  exact: { name: "gemm-sliced", source: float64 + gemmTasks + gemmSliced, rows: 16, columns: 16, tiles: 1 },
  vector: { name: "reduce", source: float64 + gemmTasks + reduce, rows: 8, columns: 8, tiles: 1 },
};

/** These three give each element of the result a thread. */
export const ELEMENTS_PER_WORKGROUP = 128;
export const PERMUTE_SHADER = { name: "permute", source: float64 + strided + permute };
export const ELEMENTWISE_SHADER = { name: "elementwise", source: float64 + strided + elementwise };
export const SPARSE_SHADER = { name: "sparse", source: float64 + sparse };
