package dev.poleshift.internal.shift.step;

import static dev.poleshift.internal.dense.Dense.powerOfTwo;

import dev.poleshift.internal.dense.Mat2;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.frequency.Frequencies;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.request.AllTargets;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * The targets that one step with Q ⪰ 0 can give a real pole or two poles (Cigler and Kučera 2009).
 * The exported ReachableRegion describes the methods.
 */
public final class StepRegion {
  /** An unbounded region's boundary is drawn up to this multiple of the pole's modulus. */
  private static final double PLOTTED_HEIGHT = 2;

  /** Rounding blurs the top of a region by less than this fraction. */
  private static final double TOP_MARGIN = 1e-5;

  private final List<Complex> poles;
  private final Domain domain;
  private final Mat2 block;
  private final double sigma;

  public StepRegion(List<Complex> poles, Domain domain, Mat2 block, double sigma) {
    this.poles = poles;
    this.domain = domain;
    this.block = block;
    this.sigma = sigma;
  }

  public List<Complex> poles() {
    return poles;
  }

  public double omega() {
    if (poles.get(0).imag() == 0) {
      return 1;
    }
    Complex second = poles.get(0).subtract(block.a).multiply(sigma / block.c);
    return second.multiply(second).add(1).abs() / (second.norm() + 1);
  }

  public boolean contains(List<Complex> targets) {
    Spectrum wanted = read(targets);
    if (!domain.isStable(wanted)) {
      return false;
    }
    if (poles.size() == 1) {
      return ScalarStep.reaches(domain, block.a, wanted.re[0]);
    }
    double unit = unit(wanted.radius());
    PairStep step = step(new Quadratic().set(wanted, 0, 1, 1 / unit), unit);
    return step.reach(ScalarStep.EDGE_ALLOWANCE * Math.sqrt(Math.abs(step.target.product)));
  }

  public List<Complex> nearest(List<Complex> targets) {
    Spectrum wanted = read(targets);
    if (contains(targets)) {
      return wanted.sorted();
    }
    if (poles.size() == 1) {
      return List.of(Complex.ofCartesian(ScalarStep.nearest(domain, block.a, wanted.re[0]), 0));
    }
    double unit = unit(wanted.radius());
    return region(unit).nearest(new Quadratic().set(wanted, 0, 1, 1 / unit)).roots(unit);
  }

  public Optional<Complex> edgeAt(double height) {
    Inputs.nonNegative("height", height);
    if (poles.size() == 1) {
      return height == 0
          ? Optional.of(Complex.ofCartesian(ScalarStep.edge(domain, block.a), 0))
          : Optional.empty();
    }
    double unit = unit(height);
    return Optional.ofNullable(region(unit).edgeNear(height / unit))
        .map(edge -> edge.roots(unit).get(0));
  }

  public List<Complex> boundary(int count) {
    if (count < 2) {
      throw Inputs.invalid("count", "is " + count + " but must be at least 2");
    }
    if (poles.size() == 1) {
      return edgeAt(0).stream().toList();
    }
    double unit = unit(0);
    double own = Math.abs(Frequencies.toSPlane(domain, poles.get(0)).imag());
    double top =
        unit
            * region(unit)
                .highestShape(
                    domain == Domain.DISCRETE ? Math.PI : PLOTTED_HEIGHT * radius() / unit);
    return DoubleStream.concat(
            IntStream.range(0, count)
                .mapToDouble(i -> Math.max(own, (1 - TOP_MARGIN) * top) * i / (count - 1)),
            DoubleStream.of(own))
        .sorted()
        .distinct()
        .mapToObj(this::edgeAt)
        .flatMap(Optional::stream)
        .toList();
  }

  private Spectrum read(List<Complex> targets) {
    boolean lone = targets.size() == 1 && poles.size() == 2;
    if (!lone && targets.size() != poles.size()) {
      throw Inputs.invalid(
          "targets",
          "has "
              + Text.count(targets.size(), "value")
              + " but the region is that of "
              + Text.count(poles.size(), "pole"));
    }
    return AllTargets.of(
            "targets",
            lone ? List.of(targets.get(0), targets.get(0).conj()) : targets,
            poles.size())
        .targets;
  }

  private double radius() {
    return poles.stream().mapToDouble(Complex::abs).max().orElseThrow();
  }

  private double unit(double size) {
    return domain == Domain.DISCRETE ? 1 : powerOfTwo(Math.max(size, radius()));
  }

  private PairRegion region(double unit) {
    return new PairRegion(
        step(
            domain == Domain.DISCRETE
                ? new Quadratic().setReals(0.5, 0.5)
                : new Quadratic().setReals(-1, -1),
            unit));
  }

  private PairStep step(Quadratic target, double unit) {
    PairStep step = new PairStep(domain);
    step.target.set(target);
    step.prepare(new Mat2().set(block).scale(1 / unit), sigma);
    return step;
  }
}
