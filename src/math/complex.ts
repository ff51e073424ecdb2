import { combine, type Matrix, multiply, zeros } from "./matrix.ts";

export interface Complex {
  re: number;
  im: number;
}

/** Two real planes, so that the real kernels serve. */
export interface ComplexMatrix {
  re: Matrix;
  im: Matrix;
}

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

export function magnitude({ re, im }: Complex): number {
  return Math.hypot(re, im);
}

/** a + factor b */
export function addComplex(a: Complex, b: Complex, factor = 1): Complex {
  return { re: a.re + factor * b.re, im: a.im + factor * b.im };
}

export function multiplyComplex(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function divideComplex(a: Complex, b: Complex): Complex {
  const size = magnitude(b);
  return multiplyComplex({ re: a.re / size, im: a.im / size }, { re: b.re / size, im: -b.im / size });
}

/** The root with a real part that is not negative. */
export function sqrtComplex(z: Complex): Complex {
  const larger = Math.sqrt((magnitude(z) + Math.abs(z.re)) / 2);
  const smaller = larger === 0 ? 0 : Math.abs(z.im) / (2 * larger);
  const sign = z.im < 0 ? -1 : 1;
  return z.re >= 0 ? { re: larger, im: sign * smaller } : { re: smaller, im: sign * larger };
}

export function complexMatrix(re: Matrix, im: Matrix = zeros(re.rows, re.columns)): ComplexMatrix {
  return { re, im };
}

export function multiplyComplexMatrices(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return {
    re: combine([1, multiply(a.re, b.re)], [-1, multiply(a.im, b.im)]),
    im: combine([1, multiply(a.re, b.im)], [1, multiply(a.im, b.re)]),
  };
}
