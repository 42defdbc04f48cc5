package dev.poleshift.internal.riccati;

import dev.poleshift.lapack.Slice;

/** Compares a quadratic form with a bound in a way that the units of the states cannot change. */
public final class Componentwise {
  private Componentwise() {}

  /** Tells whether |xᵢⱼ| ≤ tolerance · (bᵢⱼ + √(bᵢᵢbⱼⱼ)) for all entries, where b is the bound. */
  public static boolean isWithin(Slice x, double tolerance, Slice bound) {
    for (int j = 0; j < x.cols(); j++) {
      for (int i = 0; i < x.rows(); i++) {
        double size = bound.get(i, j) + Math.sqrt(bound.get(i, i)) * Math.sqrt(bound.get(j, j));
        if (!(Math.abs(x.get(i, j)) <= tolerance * size)) {
          return false;
        }
      }
    }
    return true;
  }
}
