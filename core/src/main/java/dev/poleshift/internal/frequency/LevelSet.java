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
 * The level set of a transfer function: the frequencies at which one of its singular values equals
 * gamma. They are the imaginary eigenvalues of a Hamiltonian matrix (Boyd, Balakrishnan and Kabamba
 * 1989). Rounding errors move those eigenvalues off the axis, so this class lists every candidate,
 * and the caller evaluates the gain there.
 */
public final class LevelSet {
  /**
   * If gamma exceeds ‖D‖ by less than this fraction, the Hamiltonian matrix is inaccurate, and the
   * extended pencil is used instead.
   */
  private static final double NEAR_FEEDTHROUGH = 5e-7;

  /**
   * An eigenvalue is always a candidate if its distance from the imaginary axis is below this
   * fraction of its modulus plus {@link #ABSOLUTE_NEAR_AXIS} times the largest modulus.
   */
  private static final double NEAR_AXIS = 1e-4;

  private static final double ABSOLUTE_NEAR_AXIS = 1e-12;

  private final SystemMatrices plant;
  private final Domain domain;
  private final double sign;
  private final double feedthroughNorm;

  public LevelSet(TransferFunction transfer) {
    domain = transfer.domain;
    sign = domain == Domain.DISCRETE ? cayleySign(transfer) : 1;
    plant = domain == Domain.DISCRETE ? transfer.balanced.cayley(sign) : transfer.balanced;
    feedthroughNorm = Svd.largest(plant.d());
  }

  /**
   * Chooses the sign of the Cayley transform, which maps z = −sign to infinite frequency. That
   * point should be far from the poles. If both choices are, it should have the smaller gain.
   */
  public static double cayleySign(TransferFunction transfer) {
    DoubleUnaryOperator penalty =
        z ->
            (transfer.atFrequency(z > 0 ? 0 : Math.PI).largestSingularValue() + Double.MIN_NORMAL)
                / Math.min(
                    NEAR_AXIS,
                    transfer.poles.toList().stream()
                        .mapToDouble(pole -> pole.subtract(z).abs())
                        .min()
                        .orElse(1));
    return penalty.applyAsDouble(-1) <= penalty.applyAsDouble(1) ? 1 : -1;
  }

  /** Maps a frequency of the Cayley-transformed plant back to a frequency of the original plant. */
  public static double fromCayley(Domain domain, double sign, double frequency) {
    return domain == Domain.CONTINUOUS
        ? frequency
        : sign > 0 ? 2 * Math.atan(frequency) : Math.PI - 2 * Math.atan(frequency);
  }

  /**
   * Returns the frequencies of all eigenvalues near the imaginary axis, and of at least the {@code
   * minCount} nearest ones.
   */
  public DoubleStream candidates(double gamma, int minCount) {
    List<Complex> values =
        eigenvalues(gamma).toList().stream().filter(z -> z.isFinite() && z.imag() >= 0).toList();
    double largest = values.stream().mapToDouble(Complex::abs).max().orElse(0);
    ToDoubleFunction<Complex> offAxis =
        z ->
            z.real() == 0
                ? 0
                : Math.abs(z.real()) / (NEAR_AXIS * z.abs() + ABSOLUTE_NEAR_AXIS * largest);
    return values.stream()
        .sorted(Comparator.comparingDouble(offAxis))
        .limit(
            Math.max(minCount, values.stream().filter(z -> offAxis.applyAsDouble(z) <= 1).count()))
        .mapToDouble(z -> fromCayley(domain, sign, z.imag() == 0 ? z.abs() : z.imag()));
  }

  private Spectrum eigenvalues(double gamma) {
    Failures.stopIfInterrupted();
    Slice a = plant.a();
    Slice b = scaled(1 / Math.sqrt(gamma), plant.b());
    Slice c = scaled(1 / Math.sqrt(gamma), plant.c());
    Slice d = scaled(1 / gamma, plant.d());
    int n = a.rows();
    Slice hamiltonian =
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
    if (gamma > (1 + NEAR_FEEDTHROUGH) * feedthroughNorm) {
      Blas.dgemm(Op.N, Op.N, -1, in, Lu.solve(coupling, out), 1, hamiltonian);
      return Spectrum.of(hamiltonian);
    }
    double frequencyScale = Math.pow(powerOfTwo(Math.sqrt(a.maxAbs())), 2);
    Slice pencil =
        stacked(
            beside(
                scaled(1 / frequencyScale, hamiltonian), scaled(1 / Math.sqrt(frequencyScale), in)),
            beside(scaled(1 / Math.sqrt(frequencyScale), out), coupling));
    Slice mass = Slice.zeros(pencil.rows(), pencil.rows());
    addToDiagonal(mass.part(0, 0, 2 * n, 2 * n), 1 / frequencyScale);
    return Spectrum.of(pencil, mass);
  }
}
