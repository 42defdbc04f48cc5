package dev.poleshift.shift;

import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * A weight Q with its Riccati solution and gain, and the evidence for them. Mutable until a result
 * takes it.
 */
final class Design {
  final Weight q;
  final Weight s;
  Slice k;
  double residual;

  /** NaN where the poles were not recomputed. */
  double poleError;

  Design(int n, int m) {
    q = new Weight(n);
    s = new Weight(n);
    k = Slice.zeros(m, n);
  }

  /** Takes the outcome of the steps in a log. */
  void assemble(StepLog log, Slice directions, Slice gains) {
    Blas.dgemm(Op.N, Op.T, 1, gains, directions, 0, k);
    log.lift(log.q, directions, q);
    log.lift(log.x, directions, s);
    q.base = null;
    s.base = null;
  }
}
