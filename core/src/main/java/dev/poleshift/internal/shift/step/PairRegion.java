package dev.poleshift.internal.shift.step;

import static java.util.Objects.requireNonNull;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.optim.Minimizer;
import dev.poleshift.internal.prepare.Domain;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * The reachable region of a 2x2 block: the targets that some Q ⪰ 0 gives (Cigler and Kučera 2009).
 * It is found by bisection on the reachability test of {@link PairStep}.
 *
 * <p>Two poles are described by a decay rate, which is minus their mean in the s-plane, and a
 * shape. A positive shape is the imaginary part of a complex pair, or in discrete time its angle.
 * Any other shape describes two real poles at that distance on either side of their mean, in the
 * s-plane. A reachable target stays reachable when its decay rate increases, so the region has one
 * boundary point for each shape.
 */
public final class PairRegion {
  private static final int BISECTIONS = 56;
  private static final int MAX_DOUBLINGS = 12;
  private static final int SAMPLES = 48;
  private static final double SHAPE_TOLERANCE = 1e-10;
  private static final double MAX_DISCRETE_DECAY = 64;

  private final PairStep step;
  private final Domain domain;
  private final double openLoopShape;

  /** Requires a step on which {@link PairStep#prepare} has been called. */
  public PairRegion(PairStep step) {
    this.step = step;
    domain = step.domain;
    openLoopShape = shapeOf(step.current);
  }

  /** Returns the reachable polynomial whose poles lie nearest to those of {@code wanted}. */
  public Quadratic nearest(Quadratic wanted) {
    double decay = decayOf(wanted);
    double shape = shapeOf(wanted);
    DoubleUnaryOperator distanceAt = x -> distance(nearestOfShape(x, decay), wanted);
    double margin =
        Math.abs(shape - openLoopShape) + distanceAt.applyAsDouble(openLoopShape) + SHAPE_TOLERANCE;
    double best =
        Minimizer.scan(distanceAt, shape - margin, shape + margin, SAMPLES, SHAPE_TOLERANCE);
    // The region may end in a cusp at the open-loop shape, which a scan would miss.
    for (double other : new double[] {shape, openLoopShape}) {
      best =
          distanceAt.applyAsDouble(other) <= distanceAt.applyAsDouble(best) * (1 + SHAPE_TOLERANCE)
              ? other
              : best;
    }
    return requireNonNull(nearestOfShape(best, decay));
  }

  /** Returns the boundary point for a shape, or null if no target with that shape is reachable. */
  @Nullable Quadratic edge(double shape) {
    return nearestOfShape(shape, 0);
  }

  /**
   * Returns the boundary point as {@link #edge} does, but rounds a shape that is very close to the
   * open-loop shape to that shape, because the region may have a cusp there.
   */
  public @Nullable Quadratic edgeNear(double shape) {
    return edge(Math.abs(shape - openLoopShape) <= SHAPE_TOLERANCE * shape ? openLoopShape : shape);
  }

  /** Returns the largest shape up to {@code limit} that can be reached. */
  public double highestShape(double limit) {
    if (edge(limit) != null) {
      return limit;
    }
    double low = Math.min(openLoopShape, limit);
    double high = limit;
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (low + high) / 2;
      if (edge(middle) != null) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private @Nullable Quadratic nearestOfShape(double shape, double decay) {
    double low = Math.max(decay, minStableDecay(shape));
    if (shape == openLoopShape) {
      return at(shape, Math.max(decay, mirrorDecay()));
    }
    if (step.reaches(at(shape, low))) {
      return at(shape, low);
    }
    double high = low + Math.max(mirrorDecay(), Math.abs(shape) + Math.abs(openLoopShape));
    for (int i = 0; !step.reaches(at(shape, high)); i++) {
      if (i == MAX_DOUBLINGS || (domain == Domain.DISCRETE && high > MAX_DISCRETE_DECAY)) {
        return null;
      }
      high *= 2;
    }
    for (int i = 0; i < BISECTIONS; i++) {
      double middle = (low + high) / 2;
      if (step.reaches(at(shape, middle))) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return at(shape, high);
  }

  /** Returns a decay rate beyond which the open-loop shape is certain to be reachable. */
  private double mirrorDecay() {
    return Math.abs(decayOf(step.current))
        + (isPair(openLoopShape) || minStableDecay(openLoopShape) <= Math.abs(decayOf(step.current))
            ? 0
            : 2 * minStableDecay(openLoopShape));
  }

  /** Returns the decay rate above which both poles of a shape are stable. */
  private double minStableDecay(double shape) {
    return isPair(shape)
        ? 0
        : oppositeSigns() ? Math.abs(shape) : shape <= 0 ? -shape : shape - Math.PI;
  }

  private boolean isPair(double shape) {
    return shape > 0 && (domain == Domain.CONTINUOUS || (shape < Math.PI && !oppositeSigns()));
  }

  /** A discrete-time step keeps the sign of the product, so poles of opposite sign stay so. */
  private boolean oppositeSigns() {
    return domain == Domain.DISCRETE && step.current.product < 0;
  }

  private Quadratic at(double shape, double decay) {
    Quadratic poles = new Quadratic();
    if (domain == Domain.CONTINUOUS) {
      return shape > 0
          ? poles.setPair(-decay, shape)
          : poles.setReals(-decay - shape, -decay + shape);
    }
    if (isPair(shape)) {
      return poles.setPair(Math.exp(-decay) * Math.cos(shape), Math.exp(-decay) * Math.sin(shape));
    }
    if (oppositeSigns()) {
      return poles.setReals(Math.exp(shape - decay), -Math.exp(-shape - decay));
    }
    double sign = shape <= 0 ? 1 : -1;
    return poles.setReals(
        sign * Math.exp(minStableDecay(shape) - decay),
        sign * Math.exp(-minStableDecay(shape) - decay));
  }

  private double decayOf(Quadratic poles) {
    return domain == Domain.CONTINUOUS
        ? -poles.center
        : Math.min(MAX_DISCRETE_DECAY, -Math.log(Math.abs(poles.product)) / 2);
  }

  private double shapeOf(Quadratic poles) {
    if (domain == Domain.CONTINUOUS) {
      return Math.copySign(Math.sqrt(Math.abs(poles.spread)), poles.spread);
    }
    List<Complex> roots = poles.roots(1);
    if (poles.spread > 0) {
      return roots.get(0).arg();
    }
    double half = poles.product == 0 ? 0 : Math.log(roots.get(0).abs() / roots.get(1).abs()) / 2;
    return poles.product < 0 ? half : poles.center >= 0 ? -half : Math.PI - half;
  }

  private static double distance(@Nullable Quadratic found, Quadratic wanted) {
    if (found == null) {
      return Double.MAX_VALUE;
    }
    List<Complex> x = found.roots(1);
    List<Complex> y = wanted.roots(1);
    return Dense.modulus(x.get(0).subtract(y.get(0)).abs(), x.get(1).subtract(y.get(1)).abs());
  }
}
