package dev.poleshift.internal.frequency;

import static dev.poleshift.internal.dense.Dense.addToDiagonal;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.powerOfTwo;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.stacked;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.Lu;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The frequencies at which some singular value of a transfer function equals a level. They are the
 * imaginary eigenvalues of a Hamiltonian matrix (Boyd, Balakrishnan and Kabamba 1989). Rounding
 * moves those off the axis, so this lists every eigenvalue that might be one, and the caller
 * evaluates.
 */
public final class LevelSet {
  /**
   * Closer than this above ‖D‖, relative to it, the Hamiltonian matrix loses digits and a pencil
   * takes its place.
   */
  private static final double NEAR_FEEDTHROUGH = 5e-7;

  /**
   * Eigenvalues within this fraction of their size, plus {@link #SCATTER} of the largest, of the
   * axis always count.
   */
  private static final double NEAR_AXIS = 1e-4;

  private static final double SCATTER = 1e-12;

  private final SystemMatrices plant;
  private final Domain domain;
  private final double sign;
  private final double direct;

  public LevelSet(TransferFunction transfer) {
    domain = transfer.domain;
    sign = domain == Domain.DISCRETE ? cayleySign(transfer) : 1;
    plant = domain == Domain.DISCRETE ? transfer.balanced.cayley(sign) : transfer.balanced;
    direct = Svd.largest(plant.d());
  }

  /**
   * The point −sign goes to infinity, so it should be far from the poles, and else have the smaller
   * gain.
   */
  public static double cayleySign(TransferFunction transfer) {
    DoubleUnaryOperator trouble =
        z ->
            (transfer.gain(z > 0 ? 0 : Math.PI) + Double.MIN_NORMAL)
                / Math.min(
                    NEAR_AXIS,
                    transfer.poles.toList().stream()
                        .mapToDouble(pole -> pole.subtract(z).abs())
                        .min()
                        .orElse(1));
    return trouble.applyAsDouble(-1) <= trouble.applyAsDouble(1) ? 1 : -1;
  }

  /** Turns a frequency of the continuous image into the plant's own. */
  public static double fromCayley(Domain domain, double sign, double frequency) {
    return domain == Domain.CONTINUOUS
        ? frequency
        : sign > 0 ? 2 * Math.atan(frequency) : Math.PI - 2 * Math.atan(frequency);
  }

  /**
   * Returns the frequencies of all eigenvalues near the axis, and of at least the {@code least}
   * nearest.
   */
  public DoubleStream candidates(double level, int least) {
    List<Complex> values =
        eigenvalues(level).toList().stream().filter(z -> z.isFinite() && z.imag() >= 0).toList();
    double largest = values.stream().mapToDouble(Complex::abs).max().orElse(0);
    ToDoubleFunction<Complex> offAxis =
        z -> z.real() == 0 ? 0 : Math.abs(z.real()) / (NEAR_AXIS * z.abs() + SCATTER * largest);
    return values.stream()
        .sorted(Comparator.comparingDouble(offAxis))
        .limit(Math.max(least, values.stream().filter(z -> offAxis.applyAsDouble(z) <= 1).count()))
        .mapToDouble(z -> fromCayley(domain, sign, z.imag() == 0 ? z.abs() : z.imag()));
  }

  private Spectrum eigenvalues(double level) {
    Failures.stopIfInterrupted();
    Slice a = plant.a();
    Slice b = scaled(1 / Math.sqrt(level), plant.b());
    Slice c = scaled(1 / Math.sqrt(level), plant.c());
    Slice d = scaled(1 / level, plant.d());
    int n = a.rows();
    Slice states =
        stacked(beside(a, Slice.zeros(n, n)), beside(Slice.zeros(n, n), scaled(-1, transposed(a))));
    Slice in =
        stacked(
            beside(b, Slice.zeros(n, c.rows())),
            beside(Slice.zeros(n, b.cols()), scaled(-1, transposed(c))));
    Slice out =
        stacked(
            beside(Slice.zeros(b.cols(), n), transposed(b)), beside(c, Slice.zeros(c.rows(), n)));
    Slice coupling =
        stacked(
            beside(scaled(-1, identity(b.cols())), transposed(d)),
            beside(d, scaled(-1, identity(c.rows()))));
    if (level > (1 + NEAR_FEEDTHROUGH) * direct) {
      Blas.dgemm(Op.N, Op.N, -1, in, Lu.solve(coupling, out), 1, states);
      return Spectrum.of(states);
    }
    double rate = Math.pow(powerOfTwo(Math.sqrt(a.maxAbs())), 2);
    Slice pencil =
        stacked(
            beside(scaled(1 / rate, states), scaled(1 / Math.sqrt(rate), in)),
            beside(scaled(1 / Math.sqrt(rate), out), coupling));
    Slice mass = Slice.zeros(pencil.rows(), pencil.rows());
    addToDiagonal(mass.part(0, 0, 2 * n, 2 * n), 1 / rate);
    return Spectrum.of(pencil, mass);
  }
}
