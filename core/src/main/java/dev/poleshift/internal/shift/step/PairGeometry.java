package dev.poleshift.internal.shift.step;

import dev.poleshift.internal.dense.Mat2;

/**
 * Diagonalizes F₁F₁ᵀ = M diag(a) Mᵀ and F₂F₂ᵀ = M diag(b) Mᵀ simultaneously, with a + b = 1 and a₁
 * ≥ a₂, by a CS decomposition of [F₁ F₂]. It needs no rank decision; M is invertible exactly when
 * the block is controllable. Reusable.
 */
final class PairGeometry {
  /** M⁻ᵀ, which transforms a weight q back to the block's coordinates: Q = M⁻ᵀ q M⁻¹. */
  final Mat2 backTransform = new Mat2();

  double a1;
  double a2;
  double b1;
  double b2;

  /** |det M|. */
  double absDeterminant;

  private final Mat2 rotation = new Mat2();
  private final Mat2 gram = new Mat2();

  /**
   * Overwrites both factors. Their determinants are given because the caller knows them exactly.
   */
  void diagonalize(Mat2 first, double firstDet, Mat2 second, double secondDet) {
    double top = Math.sqrt(rowProduct(first, second, false, false));
    scaleRows(first, second, 1 / top, 1);
    double offDiagonal = 0;
    for (int pass = 0; pass < 2; pass++) {
      double part = rowProduct(first, second, false, true);
      first.set(first.a, first.b, first.c - part * first.a, first.d - part * first.b);
      second.set(second.a, second.b, second.c - part * second.a, second.d - part * second.b);
      offDiagonal += part;
    }
    double bottom = Math.sqrt(rowProduct(first, second, true, true));
    scaleRows(first, second, 1, 1 / bottom);
    absDeterminant = top * bottom;

    // The smaller Gram matrix gives the more accurate eigenvectors.
    if (first.dot(first) <= 1) {
      gram.set(first).timesT(first);
    } else {
      gram.set(second).timesT(second).scale(-1);
    }
    rotation.setEigenvectors(gram.a, gram.b, gram.d);
    first.leftTimesT(rotation);
    second.leftTimesT(rotation);
    a1 = first.a * first.a + first.b * first.b;
    b2 = second.c * second.c + second.d * second.d;
    // The small values come from determinants, which keep their relative accuracy.
    a2 = a1 == 0 ? 0 : Math.min(a1, square(firstDet / absDeterminant) / a1);
    b1 = b2 == 0 ? 0 : Math.min(b2, square(secondDet / absDeterminant) / b2);
    backTransform.set(1 / top, -offDiagonal / absDeterminant, 0, 1 / bottom).times(rotation);
  }

  private static double square(double x) {
    return x * x;
  }

  private static void scaleRows(Mat2 left, Mat2 right, double top, double bottom) {
    left.scaleRows(top, bottom);
    right.scaleRows(top, bottom);
  }

  /** Returns the inner product of two rows of [left right]. Each flag selects the bottom row. */
  private static double rowProduct(
      Mat2 left, Mat2 right, boolean firstBottom, boolean secondBottom) {
    if (firstBottom != secondBottom) {
      return left.a * left.c + left.b * left.d + right.a * right.c + right.b * right.d;
    }
    return firstBottom
        ? left.c * left.c + left.d * left.d + right.c * right.c + right.d * right.d
        : left.a * left.a + left.b * left.b + right.a * right.a + right.b * right.b;
  }
}
