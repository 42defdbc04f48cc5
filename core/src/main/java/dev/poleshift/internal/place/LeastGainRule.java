package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.EPS;
import static dev.poleshift.internal.dense.Dense.norm;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;

import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.request.Planner;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.internal.sweep.Block;
import dev.poleshift.internal.sweep.BlockInputs;
import dev.poleshift.internal.sweep.BlockRule;
import org.apache.commons.numbers.complex.Complex;

/** Moves each block of the real Schur form by the gain of least Frobenius norm (Varga 1981). */
public final class LeastGainRule implements BlockRule {
  private static final int MAX_STEPS = 30;
  private static final int MAX_HALVINGS = 8;
  private static final double MIN_IMPROVEMENT = 1e-6;

  private final SchurPlant plant;
  private final Spectrum targets;
  private final BlockInputs inputs;
  private final Mat2 t = new Mat2();
  private final Mat2 change = new Mat2();
  private final Mat2 realPartChange = new Mat2();
  private final double frequencyScale;
  private double sigma;
  private double trace;
  private double det;

  public LeastGainRule(Planner planner) {
    plant = planner.plant;
    targets = planner.moves.targets;
    inputs = new BlockInputs(plant.b().cols());
    frequencyScale = Math.max(plant.frequencyScale(), targets.radius());
  }

  @Override
  public void move(Block block) {
    inputs.decompose(block.t, block.inputs);
    if (block.size == 1) {
      change.setDiagonal(block.t.a - targets.re[block.firstLabel], 0);
    } else {
      solvePair(block);
    }
    change.scaleRows(
        1 / inputs.strong / inputs.strong, inputs.weak == 0 ? 0 : 1 / inputs.strong / inputs.weak);
    BlockInputs.combine(inputs.rows, change.timesT(inputs.rotation), block.gain);
    double growth = norm(block.gain) * plant.inputNorm() / frequencyScale;
    if (!(growth < 1 / (EPS * EPS))) {
      // The block is numerically uncontrollable. It is not moved, and the pole check reports that.
      block.gain.fill(0);
    }
  }

  /**
   * Computes the change of a 2x2 block. The target's trace and determinant fix the first row of the
   * change, which leaves two unknowns. The norm of the gain has several local minima, so several
   * starting points are tried.
   */
  private void solvePair(Block block) {
    Complex first = targets.get(block.firstLabel);
    Complex last = targets.get(block.lastLabel);
    double scale = powerOfTwo(Math.max(inputs.t.maxAbs(), Math.max(first.abs(), last.abs())));
    t.set(inputs.t).scale(1 / scale);
    sigma = inputs.weak / inputs.strong;
    trace = (first.real() + last.real()) / scale;
    det = first.divide(scale).multiply(last.divide(scale)).real();
    shiftRealPart();
    double[] best = {0, 0};
    for (double start :
        sigma == 0
            ? new double[0]
            : new double[] {0, 1 / Math.sqrt(sigma), -1 / Math.sqrt(sigma)}) {
      double[] found = descend(start);
      best = cost(found[0], found[1]) < cost(best[0], best[1]) ? found : best;
    }
    cost(best[0], best[1]);
    change.plus(1, realPartChange).scale(scale);
  }

  /**
   * Moves a complex pair to its target real part as an LQ step would: with M = T + aI, the solution
   * of MY + YMᵀ = H gives the change HY⁻¹. The minimum-norm gain for this move is smaller, but over
   * hundreds of steps it leaves the remaining poles far less controllable.
   */
  private void shiftRealPart() {
    realPartChange.setDiagonal(0, 0);
    if (t.discriminant() < 0 && sigma > 0) {
      Mat2 m = new Mat2().set(t).plusDiagonal(-(t.trace() + trace) / 4).adjugate();
      Mat2 h = new Mat2().setDiagonal(1, sigma * sigma);
      realPartChange
          .set(h)
          .leftTimes(m)
          .timesT(m)
          .plus(m.det(), h)
          .invert()
          .scale(2 * m.trace() * m.det())
          .scaleRows(1, sigma);
      t.plus(-1, m.set(realPartChange).scaleRows(1, sigma));
    }
  }

  /**
   * Sets {@link #change} for a second row (u, v), which acts through the weak input, and returns
   * its squared norm.
   */
  private double cost(double u, double v) {
    double d = t.d - sigma * v;
    double cost =
        change
            .set(t.a - (trace - d), t.b - ((trace - d) * d - det) / (t.c - sigma * u), u, v)
            .dot(change);
    return Double.isNaN(cost) ? Double.POSITIVE_INFINITY : cost;
  }

  /** Takes Gauss-Newton steps from (start, 0). */
  private double[] descend(double start) {
    double[] x = {start, 0};
    for (int step = 0; step < MAX_STEPS; step++) {
      double before = cost(x[0], x[1]);
      double c = t.c - sigma * x[0];
      double byU = -sigma * (t.b - change.b) / c;
      double byV = sigma * (trace - 2 * (t.d - sigma * x[1])) / c;
      double slopeU = x[0] + byU * change.b;
      double slopeV = x[1] - sigma * change.a + byV * change.b;
      double uu = 1 + byU * byU;
      double vv = 1 + sigma * sigma + byV * byV;
      double determinant = (1 + sigma * sigma) * uu + byV * byV;
      double du = (byU * byV * slopeV - vv * slopeU) / determinant;
      double dv = (byU * byV * slopeU - uu * slopeV) / determinant;
      for (int k = 0; k < MAX_HALVINGS && !(cost(x[0] + du, x[1] + dv) < before); k++) {
        du /= 2;
        dv /= 2;
      }
      if (!(cost(x[0] + du, x[1] + dv) < (1 - MIN_IMPROVEMENT) * before)) {
        break;
      }
      x[0] += du;
      x[1] += dv;
    }
    return x;
  }
}
