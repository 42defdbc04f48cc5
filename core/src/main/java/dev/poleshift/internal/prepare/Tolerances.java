package dev.poleshift.internal.prepare;

/** The tolerances that solvers share. Each is relative, to the size that its comment names. */
public final class Tolerances {
  /** An answer with a larger relative error gets a warning, since messages show six digits. */
  public static final double ACCURATE = 1e-6;

  /**
   * A design with a larger relative pole error is refused, unless the caller sets another limit.
   */
  public static final double USABLE = 1e-2;

  private Tolerances() {}
}
