package dev.poleshift.internal.prepare;

import dev.poleshift.internal.dense.Dense;

/** The tolerances that solvers share. Each is relative, to the size that its comment names. */
public final class Tolerances {
  /**
   * What an orthogonal factorization may change in a matrix, relative to its norm. LAPACK's
   * backward error is a modest multiple of the precision.
   */
  public static final double ROUNDING = 100 * Dense.EPS;

  /**
   * The largest error that can be blamed on rounding, relative to the terms of an equation or to
   * the size of the poles. It allows for a few stages of computation that each amplify rounding. It
   * limits residuals, and decides when two given numbers are equal.
   */
  public static final double NEGLIGIBLE = 1e-10;

  /** An answer with a larger relative error gets a warning, since messages show six digits. */
  public static final double ACCURATE = 1e-6;

  /** How far a pole that a person typed may be from the pole that it stands for, relative to it. */
  public static final double TYPED = 1e-3;

  /**
   * A design with a larger relative pole error is refused, unless the caller sets another limit.
   */
  public static final double USABLE = 1e-2;

  private Tolerances() {}
}
