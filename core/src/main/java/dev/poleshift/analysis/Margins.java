package dev.poleshift.analysis;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.minus;
import static dev.poleshift.internal.dense.Dense.rowsOf;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.times;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.frequency.TransferFunction;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Summary;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.prepare.Plant;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.schur.SchurPlant;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;

/**
 * The robustness of the stable loop u = −Kx, broken at the plant's inputs. The loop transfer
 * function is L = K(sE − A)⁻¹B. Each method costs O(n³) time.
 */
public final class Margins {
  /**
   * A margin needs few digits, and an LQ regulator's lies at infinite frequency, where more are
   * slow.
   */
  private static final double TOLERANCE = 2e-6;

  private final SystemMatrices loop;
  private final Domain domain;
  private final double sampleTime;

  private Margins(StateSpace given, Matrix gain) {
    Plant plant = Plant.read(given);
    Slice k = Inputs.read("K", gain, plant.m(), plant.n());
    Slice b = plant.solveE(Op.N, plant.b);
    loop =
        new SystemMatrices(
            minus(plant.solveE(Op.N, plant.a), times(b, k)),
            b,
            k,
            Slice.zeros(plant.m(), plant.m()));
    domain = plant.domain;
    sampleTime = given.sampleTime();
    SchurPlant form = SchurPlant.of(loop.a());
    Failures.requireStable("A - BK", form.poles, form.norm(), domain);
  }

  /**
   * Takes a plant and a gain, m by n.
   *
   * @throws NoSolutionException if the loop is not stable
   */
  public static Margins of(StateSpace plant, Matrix k) {
    return new Margins(plant, k);
  }

  /** Returns the margins of one input, counted from 0, while the others stay as they are. */
  public ChannelMargins channel(int input) {
    if (input < 0 || input >= loop.b().cols()) {
      throw Inputs.invalid(
          "input", "is " + input + " but the plant has " + Text.count(loop.b().cols(), "input"));
    }
    return new ChannelMargins(
        new TransferFunction(
            new SystemMatrices(
                loop.a(),
                colsOf(loop.b(), input, 1),
                rowsOf(loop.c(), input, 1),
                Slice.zeros(1, 1)),
            domain),
        sampleTime == 0 ? 1 : sampleTime);
  }

  /**
   * Returns the least singular value of I + L over all frequencies, to six digits. A continuous LQ
   * regulator with R = ρI has 1.
   */
  public double returnDifference() {
    return 1
        / Norm.of(
                new SystemMatrices(
                        loop.a(), loop.b(), scaled(-1, loop.c()), identity(loop.b().cols()))
                    .toPlant()
                    .withSampleTime(sampleTime))
            .tolerance(TOLERANCE)
            .hInfinity()
            .value();
  }

  /** Returns a short summary for a person to read. Its format may change. */
  @Override
  public String toString() {
    return new Summary(
            "Stability margins of a stable closed loop", loop.a().rows(), loop.b().cols())
        .line("computed on request", "channel(input), returnDifference()")
        .toString();
  }
}
