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
 * The targets that a 2x2 block reaches with Q ⪰ 0 (Cigler and Kučera 2009), explored through the
 * step's own test. Whatever is reachable stays so when it is deepened, so the region has one edge
 * for each shape of the two poles.
 *
 * <p>A positive shape is a pair's imaginary part, or in discrete time its angle. Any other stands
 * for two real poles that far either side of their middle, in the s-plane.
 */
public final class PairRegion {
  private static final int BISECTIONS = 56;
  private static final int MAX_DOUBLINGS = 12;
  private static final int SAMPLES = 48;
  private static final double SHAPE_TOLERANCE = 1e-10;
  private static final double MAX_DISCRETE_DEPTH = 64;

  private final PairStep step;
  private final Domain domain;
  private final double ownShape;

  /** Takes a prepared step. */
  public PairRegion(PairStep step) {
    this.step = step;
    domain = step.domain;
    ownShape = shapeOf(step.current);
  }

  /** Returns the reachable polynomial whose poles lie nearest to those of {@code wanted}. */
  public Quadratic nearest(Quadratic wanted) {
    double depth = depthOf(wanted);
    double shape = shapeOf(wanted);
    DoubleUnaryOperator miss = x -> distance(nearestOfShape(x, depth), wanted);
    double margin = Math.abs(shape - ownShape) + miss.applyAsDouble(ownShape) + SHAPE_TOLERANCE;
    double best = Minimizer.scan(miss, shape - margin, shape + margin, SAMPLES, SHAPE_TOLERANCE);
    // The region may end in a cusp at the block's own shape, which a scan cannot hit.
    for (double other : new double[] {shape, ownShape}) {
      best =
          miss.applyAsDouble(other) <= miss.applyAsDouble(best) * (1 + SHAPE_TOLERANCE)
              ? other
              : best;
    }
    return requireNonNull(nearestOfShape(best, depth));
  }

  /** Returns the edge of the region at one shape, or null if that shape is out of reach. */
  @Nullable Quadratic edge(double shape) {
    return nearestOfShape(shape, 0);
  }

  /**
   * As {@link #edge}, but a shape within rounding of the block's own, where the region may have a
   * cusp, counts as that.
   */
  public @Nullable Quadratic edgeNear(double shape) {
    return edge(Math.abs(shape - ownShape) <= SHAPE_TOLERANCE * shape ? ownShape : shape);
  }

  /** Returns the largest shape up to {@code limit} that can be reached. */
  public double highestShape(double limit) {
    if (edge(limit) != null) {
      return limit;
    }
    double low = Math.min(ownShape, limit);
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

  private @Nullable Quadratic nearestOfShape(double shape, double depth) {
    double low = Math.max(depth, leastDepth(shape));
    if (shape == ownShape) {
      return at(shape, Math.max(depth, mirrorDepth()));
    }
    if (step.reaches(at(shape, low))) {
      return at(shape, low);
    }
    double high = low + Math.max(mirrorDepth(), Math.abs(shape) + Math.abs(ownShape));
    for (int i = 0; !step.reaches(at(shape, high)); i++) {
      if (i == MAX_DOUBLINGS || (domain == Domain.DISCRETE && high > MAX_DISCRETE_DEPTH)) {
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

  /** Returns a depth from which on the block's own shape is surely reachable. */
  private double mirrorDepth() {
    return Math.abs(depthOf(step.current))
        + (isPair(ownShape) || leastDepth(ownShape) <= Math.abs(depthOf(step.current))
            ? 0
            : 2 * leastDepth(ownShape));
  }

  /** Returns the depth at which both poles of a shape are just stable. */
  private double leastDepth(double shape) {
    return isPair(shape)
        ? 0
        : oppositeSigns() ? Math.abs(shape) : shape <= 0 ? -shape : shape - Math.PI;
  }

  private boolean isPair(double shape) {
    return shape > 0 && (domain == Domain.CONTINUOUS || (shape < Math.PI && !oppositeSigns()));
  }

  /** A discrete step keeps the sign of the product, so poles of opposite sign stay so. */
  private boolean oppositeSigns() {
    return domain == Domain.DISCRETE && step.current.product < 0;
  }

  private Quadratic at(double shape, double depth) {
    Quadratic poles = new Quadratic();
    if (domain == Domain.CONTINUOUS) {
      return shape > 0
          ? poles.setPair(-depth, shape)
          : poles.setReals(-depth - shape, -depth + shape);
    }
    if (isPair(shape)) {
      return poles.setPair(Math.exp(-depth) * Math.cos(shape), Math.exp(-depth) * Math.sin(shape));
    }
    if (oppositeSigns()) {
      return poles.setReals(Math.exp(shape - depth), -Math.exp(-shape - depth));
    }
    double sign = shape <= 0 ? 1 : -1;
    return poles.setReals(
        sign * Math.exp(leastDepth(shape) - depth), sign * Math.exp(-leastDepth(shape) - depth));
  }

  private double depthOf(Quadratic poles) {
    return domain == Domain.CONTINUOUS
        ? -poles.center
        : Math.min(MAX_DISCRETE_DEPTH, -Math.log(Math.abs(poles.product)) / 2);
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
