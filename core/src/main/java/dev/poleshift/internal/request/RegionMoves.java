package dev.poleshift.internal.request;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;

/**
 * The request "all poles into this region". Only real parts change in the s-plane, which an LQ step
 * can always do.
 */
public record RegionMoves(RegionBounds region, double sampleTime) implements PoleRequest {
  /** A target this close to another, relative to its real part, lands on it. */
  private static final double SAME_POINT = 1e-3;

  /** Each copy goes this fraction of the first one's real part further left. */
  private static final double SPREAD = 0.1;

  @Override
  public void plan(Planner planner) {
    List<Complex> taken = new ArrayList<>();
    List<Integer> outside = new ArrayList<>();
    Complex[] points = planner.poles.toList().stream().map(this::toPlane).toArray(Complex[]::new);
    for (int i = 0; i < points.length; i++) {
      if (planner.poles.im[i] < 0) {
        continue;
      }
      if (region.contains(points[i])) {
        taken.add(points[i]);
      } else {
        outside.add(i);
      }
    }
    // The slowest pole gets the edge, so that poles keep their order and do not cross.
    outside.sort(Comparator.comparingDouble(i -> Math.abs(points[i].real())));
    for (int i : outside) {
      double edge = region.edgeAt(points[i].imag());
      if (-edge <= Math.abs(points[i].real())
          && planner.domain.onBoundary(planner.poles, i, planner.plant.norm())) {
        continue;
      }
      Complex target =
          freePoint(Math.min(edge, -Math.abs(points[i].real())), points[i].imag(), taken);
      taken.add(target);
      planner.send(
          i,
          sampleTime == 0
              ? target
              : planner
                  .poles
                  .get(i)
                  .multiply(Math.exp((target.real() - points[i].real()) * sampleTime)));
    }
  }

  @Override
  public boolean namesAll(Planner planner) {
    return false;
  }

  private Complex toPlane(Complex pole) {
    return sampleTime == 0 ? pole : pole.log().divide(sampleTime);
  }

  private static Complex freePoint(double re, double im, List<Complex> taken) {
    double near = -SAME_POINT * re;
    double[] level =
        taken.stream()
            .filter(z -> Math.abs(z.imag() - im) <= near)
            .mapToDouble(z -> -z.real())
            .sorted()
            .toArray();
    double depth = -re;
    for (double other : level) {
      depth -= Math.abs(other - depth) <= near ? SPREAD * re : 0;
    }
    return Complex.ofCartesian(-depth, im);
  }
}
