package dev.poleshift.internal.shift.model;

import dev.poleshift.lapack.Slice;

/**
 * A weight Q with its Riccati solution S, its gain K, and the errors that the checks measured. It
 * is mutable until it becomes part of a result.
 */
public final class Design {
  public final FactoredMatrix q;
  public final FactoredMatrix s;
  public Slice k;
  public double residual;

  /** The largest relative pole error, or NaN if the poles were not recomputed. */
  public double poleError;

  /** The pole error that a user of the gain should expect, if the poles were recomputed. */
  public double likelyError;

  public Design(int n, int m) {
    q = new FactoredMatrix(n);
    s = new FactoredMatrix(n);
    k = Slice.zeros(m, n);
  }
}
