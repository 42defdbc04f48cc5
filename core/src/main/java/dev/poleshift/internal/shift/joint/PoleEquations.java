package dev.poleshift.internal.shift.joint;

import static dev.poleshift.internal.dense.Dense.addTo;
import static dev.poleshift.internal.dense.Dense.beside;
import static dev.poleshift.internal.dense.Dense.identity;
import static dev.poleshift.internal.dense.Dense.scaled;
import static dev.poleshift.internal.dense.Dense.symmetrize;

import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Symmetric;
import dev.poleshift.internal.frequency.Frequencies;
import dev.poleshift.internal.frequency.Resolvent;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.shift.model.KalmanInequality;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The n real equations that say "the LQR of Q has these poles", with no pairing and no Riccati
 * solve. With G(z) = (zI − T)⁻¹B and z̃ the mirror image of z,
 *
 * <pre>  det(I + G(z̃)ᵀQG(z)) · open(z) open(z̃) = c · target(z) target(z̃)</pre>
 *
 * <p>at one node z near each target. The constant c is 1 in continuous time; in discrete time one
 * more node gives it.
 */
final class PoleEquations {
  /** Targets this close, relative to their size, share a ring of nodes. */
  private static final double CLUSTER = 1e-3;

  private static final double LARGEST_SIMPLE_OFFSET = 0.1;
  private static final double CLUSTER_OFFSET = 0.3;

  /** A node keeps this fraction of its offset away from all poles, targets and other nodes. */
  private static final double CLEARANCE = 0.2;

  private static final double OFFSET_GROWTH = -1.15;
  private static final int MAX_OFFSETS = 80;
  private static final double SIZE_OF_ZERO = 0.1;

  /** The targets count as needing at least this logarithm of the return difference. */
  private static final double LEAST_NEED = 0.01;

  private record Node(
      Complex z, ComplexSlice right, ComplexSlice left, Complex ratio, double weight) {}

  /** The left side over the right side at a node, and its gradient by the middle factor of Q. */
  private record Sample(Complex value, ComplexSlice gradient) {}

  /**
   * Residuals, which near a solution are about the relative pole errors, and a column of gradients
   * for each.
   */
  record Linearized(Slice residuals, Slice gradients) {}

  private final Slice t;
  private final Slice b;
  private final Domain domain;
  private final List<Complex> poles;
  private final List<Complex> targets;
  private final List<Complex> occupied = new ArrayList<>();
  private final List<Node> nodes = new ArrayList<>();

  /**
   * Nodes on the stability boundary: in continuous time one for each decade that holds a target.
   */
  private final List<Node> references;

  PoleEquations(Slice t, Slice b, Domain domain, List<Complex> poles, List<Complex> targets) {
    this.t = t;
    this.b = b.cols() > b.rows() ? Symmetric.triangularFactor(b) : b;
    this.domain = domain;
    this.poles = poles;
    this.targets = targets;
    occupied.addAll(poles);
    occupied.addAll(targets);
    for (Complex target : targets) {
      if (target.imag() >= 0) {
        nodes.add(nodeNear(target));
      }
    }
    references =
        targets.stream()
            .mapToLong(z -> domain == Domain.DISCRETE ? 0 : Math.round(Math.log10(z.abs())))
            .distinct()
            .mapToObj(
                decade ->
                    node(
                        IntStream.rangeClosed(2, 10)
                            .mapToObj(
                                k ->
                                    Frequencies.point(
                                        domain, Math.pow(10, (double) decade) * k / 7))
                            .max(Comparator.comparingDouble(this::clearance))
                            .orElseThrow(),
                        1))
            .toList();
  }

  int order() {
    return t.rows();
  }

  /** Linearizes at Q = CᵀΣC, for changes of Σ. */
  Linearized at(Slice c, Slice middle) {
    int n = order();
    Slice residuals = Slice.zeros(n, 1);
    Slice gradients = Slice.zeros(n * n, n);
    Sample constant =
        domain == Domain.DISCRETE
            ? sample(references.get(0), c, middle)
            : new Sample(Complex.ONE, ComplexSlice.zeros(n, n));
    int row = 0;
    for (Node node : nodes) {
      Sample sample = sample(node, c, middle);
      double weight = node.weight / constant.value.abs();
      Complex miss = sample.value.subtract(constant.value);
      ComplexSlice gradient = sample.gradient.minus(constant.gradient);
      for (int part = 0; part < (node.z.imag() == 0 ? 1 : 2); part++, row++) {
        residuals.set(row, 0, weight * (part == 0 ? miss.real() : miss.imag()));
        Slice column = Slice.of(gradients.data(), row * n * n, n, n, n);
        addTo(column, weight, part == 0 ? gradient.re() : gradient.im());
        symmetrize(column);
      }
    }
    return new Linearized(residuals, gradients);
  }

  /**
   * Returns, at each of a few frequencies, the logarithm of how much more Q = CᵀC gives than the
   * targets need.
   */
  DoubleStream excess(Slice c) {
    double constant =
        domain == Domain.CONTINUOUS
            ? 0
            : IntStream.range(0, order())
                .mapToDouble(
                    i ->
                        Math.log(
                            Math.max(poles.get(i).abs(), KalmanInequality.ZERO)
                                / Math.max(targets.get(i).abs(), KalmanInequality.ZERO)))
                .sum();
    return references.stream()
        .mapToDouble(
            node ->
                Math.log(sample(node, c, identity(order())).value.abs())
                    - Math.max(constant, Math.log(node.ratio.abs()) + LEAST_NEED));
  }

  /**
   * Returns the responses at the nodes, of length 1 or relative to what each node needs. Whitening
   * them gives a start that hardly depends on the coordinates.
   */
  Slice responses(boolean byNeed) {
    return beside(
        nodes.stream()
            .flatMap(
                node ->
                    Stream.of(node.left, node.right)
                        .map(
                            g ->
                                scaled(
                                    byNeed
                                        ? Math.pow(Math.min(1, node.ratio.abs()), 0.5 / b.cols())
                                        : 1 / g.norm(),
                                    beside(g.re(), g.im()))))
            .toArray(Slice[]::new));
  }

  private Sample sample(Node node, Slice c, Slice middle) {
    ComplexSlice right = node.right.leftTimes(c);
    ComplexSlice left = node.left.leftTimes(c).transposed();
    ComplexSlice inverse = left.times(right.leftTimes(middle)).plus(identity(b.cols()));
    Complex value = inverse.invert().multiply(node.ratio);
    return new Sample(value, right.times(inverse.times(value)).times(left));
  }

  private Node nodeNear(Complex target) {
    double size =
        domain == Domain.DISCRETE && target.abs() <= KalmanInequality.ZERO
            ? SIZE_OF_ZERO
            : target.abs();
    double[] gaps =
        targets.stream().mapToDouble(z -> z.subtract(target).abs() / size).sorted().toArray();
    double offset =
        gaps.length > 1 && gaps[1] <= CLUSTER
            ? CLUSTER_OFFSET
            : Math.min(LARGEST_SIMPLE_OFFSET, gaps.length > 1 ? gaps[1] / 4 : 1);
    for (int k = 0;
        k < MAX_OFFSETS
            && clearance(target.subtract(offset * size))
                < CLEARANCE * Math.min(Math.abs(offset), CLUSTER_OFFSET) * size;
        k++) {
      offset *= OFFSET_GROWTH;
    }
    Complex z = target.subtract(offset * size);
    occupied.add(z);
    return node(z, Math.abs(offset));
  }

  private double clearance(Complex z) {
    Complex image = mirror(z);
    return occupied.stream()
        .mapToDouble(other -> Math.min(other.subtract(z).abs(), other.subtract(image.conj()).abs()))
        .min()
        .orElseThrow();
  }

  private Node node(Complex z, double weight) {
    Complex image = mirror(z);
    Complex ratio = Complex.ONE;
    for (int i = 0; i < order(); i++) {
      ratio =
          ratio
              .multiply(z.subtract(poles.get(i)).divide(z.subtract(targets.get(i))))
              .multiply(image.subtract(poles.get(i)).divide(image.subtract(targets.get(i))));
    }
    return new Node(z, Resolvent.solve(t, z, b), Resolvent.solve(t, image, b), ratio, weight);
  }

  private Complex mirror(Complex z) {
    return domain == Domain.CONTINUOUS ? z.negate() : Complex.ONE.divide(z);
  }
}
