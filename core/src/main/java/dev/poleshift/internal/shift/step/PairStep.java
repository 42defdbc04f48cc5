package dev.poleshift.internal.shift.step;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.prepare.Domain;

/**
 * The LQ step on a 2x2 block (Di Ruscio and Balchen 1990; Reitmayr 1999, chapter 4), in coordinates
 * where H = diag(1, σ²) and, in continuous time, in a unit of time that makes the target of order
 * one. Reusable.
 */
public final class PairStep {
  /** What rounding does to a sum, relative to its terms. */
  private static final double ROUNDING = 32 * Dense.EPS;

  private static final double FIRST_NUDGE = 1e-13;
  private static final double NUDGE_GROWTH = 30;
  private static final int MAX_NUDGES = 10;

  final Domain domain;

  /** The target, which {@link #reach} may move within its allowance. */
  public final Quadratic target = new Quadratic();

  /** The block's own polynomial. */
  public final Quadratic current = new Quadratic();

  public final SignedFactor qFactor = new SignedFactor();
  public final SignedFactor xFactor = new SignedFactor();
  public final Mat2 q = new Mat2();
  public final Mat2 x = new Mat2();
  public final Mat2 closedLoop = new Mat2();

  private final PairGeometry geometry = new PairGeometry();
  private final WeightFamily family = new WeightFamily(geometry);
  private final PairRiccati riccati;
  private final Quadratic trial = new Quadratic();
  private final Mat2 t = new Mat2();
  private final Mat2 first = new Mat2();
  private final Mat2 second = new Mat2();
  private double sigma;

  /** In discrete time: the point z = ±1 of the second equation, and the weights of the two. */
  private double point;

  private double firstWeight;
  private double secondWeight;
  private boolean semidefinite;

  public PairStep(Domain domain) {
    this.domain = domain;
    riccati = new PairRiccati(domain);
  }

  /**
   * Takes a controllable block. {@link #target} must be set, to a stable polynomial near those that
   * will be tried.
   */
  public void prepare(Mat2 block, double weakOverStrong) {
    t.set(block);
    current.set(t);
    sigma = weakOverStrong;
    double firstDet = sigma;
    double secondDet = sigma * current.product;
    if (domain == Domain.CONTINUOUS) { // The equations at s = ∞ and s = 0.
      firstWeight = 0;
      secondWeight = 1;
      first.setDiagonal(1, sigma);
      second.set(t).adjugate().scaleCols(1, sigma);
    } else {
      point = target.center >= 0 ? 1 : -1;
      firstWeight = 1 / target.at(-point);
      secondWeight = 1 / target.at(point);
      firstDet = resolvent(-point, firstWeight, first);
      secondDet = resolvent(point, secondWeight, second);
    }
    geometry.diagonalize(first, firstDet, second, secondDet);
    family.prepare(
        firstWeight / secondWeight,
        secondWeight * (sigma / geometry.volume) * (sigma / geometry.volume));
  }

  /** Tells whether some Q ⪰ 0 gives this polynomial. */
  boolean reaches(Quadratic wanted) {
    return locate(wanted, wanted.product - current.product, true);
  }

  /**
   * Finds the semidefinite family for the target, or for a point at most {@code allowance} away
   * from it.
   */
  public boolean reach(double allowance) {
    // A lightly damped pair needs its change of product to more digits than the target carries.
    if (!keepsFrequency(8 * ROUNDING) && reaches(target)) {
      return prepareMembers(target, target.product - current.product);
    }
    if (keepsFrequency(Math.max(8 * ROUNDING, allowance))) {
      double growth =
          domain == Domain.CONTINUOUS
              ? (trial.center - current.center) * (trial.center + current.center)
              : trial.product - current.product;
      locate(trial, growth, true); // Always reachable, though it may be the very tip of the region.
      return prepareMembers(trial, growth);
    }
    double nudge = FIRST_NUDGE;
    for (int i = 0;
        i < MAX_NUDGES && nudge < NUDGE_GROWTH * allowance;
        i++, nudge *= NUDGE_GROWTH) {
      double depth = Math.min(nudge, allowance);
      // Lowering the pair a little lets it in under the top edge of the region.
      double lowered =
          depth * Math.max(0, target.spread) * Math.min(1, Math.abs(target.center)) / 8;
      trial
          .set(target.center, target.spread - lowered, target.product - lowered)
          .moveLeft(domain, depth);
      if (reaches(trial)) {
        return prepareMembers(trial, trial.product - current.product);
      }
    }
    return false;
  }

  /** Finds the family of all real symmetric Q for the target. */
  public boolean reachIndefinite() {
    return locate(target, target.product - current.product, false)
        && prepareMembers(target, target.product - current.product);
  }

  /** Returns the largest |v| that {@link #choose} takes. */
  public double end() {
    return family.end();
  }

  /** Returns the v of the member with the least tr(X · metric). */
  public double leastTrace(Mat2 metric) {
    return family.minimizer(
        traceFor(1, 0, 0, metric), traceFor(0, 0, 1, metric), traceFor(0, 1, 0, metric));
  }

  /** Fills in Q, X, their factors and the closed loop for one member. */
  public void choose(double v) {
    family.member(v, q);
    qFactor.set(q, family.det(v));
    if (semidefinite) {
      qFactor.dropNegative();
    }
    qFactor.columns.leftTimes(geometry.back);
    qFactor.product(q);
    riccati.solve(q, true, x);
    riccati.polish(q, x);
    xFactor.set(x, x.det());
    if (semidefinite) {
      xFactor.dropNegative();
    }
    riccati.closedLoop(x, closedLoop);
  }

  private double traceFor(double q1, double c, double q2, Mat2 metric) {
    riccati.solve(q.set(q1, c, c, q2).leftTimes(geometry.back).timesT(geometry.back), false, x);
    return x.dot(metric);
  }

  private boolean prepareMembers(Quadratic reached, double growth) {
    riccati.prepare(t, sigma * sigma, target.set(reached), growth);
    return true;
  }

  /**
   * Sets {@link #trial} to the pair that differs from the block in its decay alone; true if the
   * target is that near.
   */
  private boolean keepsFrequency(double allowance) {
    if (current.spread <= 0) {
      return false;
    }
    if (domain == Domain.CONTINUOUS) {
      trial.setPair(Math.min(target.center, -Math.abs(current.center)), Math.sqrt(current.spread));
    } else {
      double shrink =
          Math.min(Math.sqrt(target.product / current.product), Math.min(1, 1 / current.product));
      trial.set(current).moveLeft(domain, -Math.log(shrink));
    }
    return trial.distance(target) <= allowance;
  }

  private boolean locate(Quadratic wanted, double growth, boolean definite) {
    semidefinite = definite;
    double da;
    double db;
    double noiseA;
    double noiseB;
    if (domain == Domain.CONTINUOUS) {
      double sum = 4 * (current.center - wanted.center) * -(current.center + wanted.center);
      double terms = Math.abs(wanted.product) + Math.abs(current.product);
      da = sum - 2 * growth;
      db = growth * (wanted.product + current.product);
      noiseA = ROUNDING * (Math.abs(sum) + 2 * terms);
      noiseB = ROUNDING * terms * terms;
    } else {
      double gain = current.product / wanted.product;
      if (!(gain > 0 && gain < Double.POSITIVE_INFINITY)) {
        return false;
      }
      double far = gain * wanted.at(-point) * wanted.at(-point);
      double near = gain * wanted.at(point) * wanted.at(point);
      da = firstWeight * (far - current.at(-point) * current.at(-point));
      db = secondWeight * (near - current.at(point) * current.at(point));
      noiseA = ROUNDING * firstWeight * far;
      noiseB = ROUNDING * (secondWeight * near + Math.sqrt(wanted.at(point)));
    }
    return definite
        ? family.locate(da, db, noiseA, noiseB)
        : family.locateIndefinite(da, db, noiseB);
  }

  /** out ← √weight · adj(zI − T) · diag(1, σ); returns its determinant. */
  private double resolvent(double z, double weight, Mat2 out) {
    out.set(t).scale(-1).plusDiagonal(z).adjugate().scaleCols(1, sigma).scale(Math.sqrt(weight));
    return weight * sigma * current.at(z);
  }
}
