package dev.poleshift.internal.shift.model;

import dev.poleshift.lapack.Slice;

/**
 * A weight Q with its Riccati solution and gain, and the evidence for them. Mutable until a result
 * takes it.
 */
public final class Design {
  public final FactoredMatrix q;
  public final FactoredMatrix s;
  public Slice k;
  public double residual;

  /** NaN where the poles were not recomputed. */
  public double poleError;

  public Design(int n, int m) {
    q = new FactoredMatrix(n);
    s = new FactoredMatrix(n);
    k = Slice.zeros(m, n);
  }
}
