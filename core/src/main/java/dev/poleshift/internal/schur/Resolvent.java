package dev.poleshift.internal.schur;

import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.rowsOf;

import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import org.apache.commons.numbers.complex.Complex;

/** Solves (zI − T)X = B for a real Schur form T and a complex z, in O(n²) time per column. */
public final class Resolvent {
  /** The rows above a panel of this many columns are updated by one matrix product. */
  private static final int PANEL = 48;

  private Resolvent() {}

  /** Returns X, which is not finite where z is an eigenvalue. */
  public static ComplexSlice solve(Slice t, Complex z, Slice b) {
    return solve(t, z, ComplexSlice.of(b));
  }

  public static ComplexSlice solve(Slice t, Complex z, ComplexSlice b) {

    int m = b.cols();
    Slice both = beside(b.re(), b.im());
    ComplexSlice x = new ComplexSlice(colsOf(both, 0, m), colsOf(both, m, m));
    for (int end = t.rows(); end > 0; ) {
      int top = Math.max(0, end - PANEL);
      top -= top > 0 && t.get(top, top - 1) != 0 ? 1 : 0;
      substitute(t.part(top, top, end - top, end - top), z, x.rows(top, end - top));
      if (top > 0) {
        Blas.dgemm(
            Op.N,
            Op.N,
            1,
            t.part(0, top, top, end - top),
            rowsOf(both, top, end - top),
            1,
            rowsOf(both, 0, top));
      }
      end = top;
    }
    return x.copy();
  }

  private static void substitute(Slice t, Complex z, ComplexSlice x) {
    for (int end = t.rows(); end > 0; ) {
      int start = end > 1 && t.get(end - 1, end - 2) != 0 ? end - 2 : end - 1;
      for (int col = 0; col < x.cols(); col++) {
        if (end - start == 1) {
          x.set(start, col, x.get(start, col).divide(z.subtract(t.get(start, start))));
        } else {
          solvePair(t, start, z, x, col);
        }
        for (int j = start; j < end; j++) {
          eliminate(t, j, start, x.re(), col);
          eliminate(t, j, start, x.im(), col);
        }
      }
      end = start;
    }
  }

  private static void solvePair(Slice t, int i, Complex z, ComplexSlice x, int col) {
    double scale = 1 / powerOfTwo(Math.max(z.abs(), t.part(i, i, 2, 2).maxAbs()));
    Complex first = z.subtract(t.get(i, i)).multiply(scale);
    Complex second = z.subtract(t.get(i + 1, i + 1)).multiply(scale);
    double above = scale * t.get(i, i + 1);
    double below = scale * t.get(i + 1, i);
    Complex det = first.multiply(second).subtract(above * below).divide(scale);
    Complex top = x.get(i, col);
    Complex bottom = x.get(i + 1, col);
    x.set(i, col, second.multiply(top).add(bottom.multiply(above)).divide(det));
    x.set(i + 1, col, first.multiply(bottom).add(top.multiply(below)).divide(det));
  }

  private static void eliminate(Slice t, int j, int rows, Slice x, int col) {
    double factor = x.get(j, col);
    double[] from = t.data();
    double[] to = x.data();
    int source = t.offset() + j * t.ld();
    int target = x.offset() + col * x.ld();
    for (int i = 0; i < rows; i++) {
      to[target + i] += factor * from[source + i];
    }
  }
}
