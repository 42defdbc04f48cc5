package dev.poleshift.cli.report;

import dev.poleshift.InvalidInputException;
import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Mode;
import dev.poleshift.analysis.PoleBounds;
import dev.poleshift.shift.PoleShift;
import dev.poleshift.shift.Region;
import dev.poleshift.shift.ShiftResult;
import dev.poleshift.shift.StepwiseShift;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** Poles in the complex plane, with the regions and bounds that explain them. */
public final class PoleMap {
  private static final int POINTS = 200;
  private static final Complex GAP = Complex.ofCartesian(Double.NaN, Double.NaN);
  private static final int REGION_POINTS = 40;

  /** More regions than this would hide each other. */
  private static final int MAX_REGIONS = 12;

  /** The bounds cost a Riccati equation, and for a large plant they are seldom finite. */
  private static final int MAX_ORDER_FOR_BOUNDS = 300;

  private static final double EXTENT_FACTOR = 2;

  private final StateSpace plant;
  private final List<Chart.Series> series = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private double extent;

  public PoleMap(StateSpace plant) {
    this.plant = plant;
    if (plant.isDiscrete()) {
      series.add(
          new Chart.Series(
              "unit circle", Chart.Style.DASHED, curve(t -> Complex.ofCis(Math.PI * t))));
    }
  }

  /** Starts with the plant's own poles. */
  public static PoleMap ofPlant(StateSpace plant, String name) {
    return new PoleMap(plant)
        .poles(name, Chart.Style.CROSSES, Mode.allOf(plant).stream().map(Mode::pole).toList());
  }

  public PoleMap poles(String name, Chart.Style style, List<Complex> poles) {
    series.add(new Chart.Series(name, style, poles));
    extent =
        Math.max(extent, EXTENT_FACTOR * poles.stream().mapToDouble(Complex::abs).max().orElse(0));
    return this;
  }

  public PoleMap requestedRegion(Region region) {
    double top = plant.isDiscrete() ? Math.PI / plant.sampleTime() : extent;
    // Cubing crowds the points at the real axis, where the edge bends.
    return guide(
        "asked region",
        curve(
            t -> {
              Complex s = Complex.ofCartesian(region.edgeAt(top * t * t * t), top * t * t * t);
              return plant.isDiscrete() ? s.multiply(plant.sampleTime()).exp() : s;
            }));
  }

  /** Draws the regions of the pairs that moved, as they are before any step. */
  public PoleMap reachable(PoleShift shift, ShiftResult design) {
    List<Complex> pairs =
        (design.steps().isEmpty() && !design.movedPoles().isEmpty()
                ? design.startingPoles().stream()
                : design.steps().stream().map(step -> step.from().get(0)))
            .filter(pole -> pole.imag() > 0)
            .sorted(Comparator.comparingDouble(pole -> Mode.of(pole, plant.sampleTime()).decay()))
            .toList();
    if (pairs.isEmpty()) {
      return this;
    }
    StepwiseShift start = shift.stepwise();
    List<Complex> outline = new ArrayList<>();
    for (Complex pole : pairs.subList(0, Math.min(MAX_REGIONS, pairs.size()))) {
      try {
        List<Complex> boundary = new ArrayList<>(start.region(pole).boundary(REGION_POINTS));
        if (!boundary.isEmpty()
            && (plant.isDiscrete()
                || boundary.get(boundary.size() - 1).imag() < pole.abs() * 1.99)) {
          boundary.add(
              plant.isDiscrete()
                  ? Complex.ZERO
                  : Complex.ofCartesian(
                      -EXTENT_FACTOR * extent, boundary.get(boundary.size() - 1).imag()));
        }
        Stream.of(
                boundary.stream(),
                Stream.of(GAP),
                boundary.stream().map(Complex::conj),
                Stream.of(GAP))
            .flatMap(part -> part)
            .forEach(outline::add);
      } catch (NoSolutionException | InvalidInputException noRegion) {
        notes.add("One pair has no region: " + noRegion.getMessage() + ".");
      }
    }
    notes.add(
        "A pair, moved first, reaches all that lies "
            + (plant.isDiscrete() ? "inside" : "left of")
            + " its curve"
            + (pairs.size() > MAX_REGIONS
                ? "; the " + MAX_REGIONS + " slowest of " + pairs.size() + " are drawn."
                : "."));
    return guide("reachable", outline);
  }

  /** Draws Di Ruscio's bounds on the poles of the regulator with these weights. */
  public PoleMap bounds(Supplier<Matrix> q, Matrix r, double decay) {
    if (plant.isDiscrete() || plant.states() > MAX_ORDER_FOR_BOUNDS) {
      return this;
    }
    PoleBounds bounds;
    try {
      bounds = PoleBounds.of(plant, q.get(), r, decay);
    } catch (NoSolutionException failure) {
      notes.add("There are no bounds: " + failure.getMessage() + ".");
      return this;
    }
    if (Double.isInfinite(bounds.leftmost())) {
      notes.add("Di Ruscio's bounds need a definite Q, S or H, and none is.");
      return this;
    }
    double height = Math.min(extent, bounds.imaginaryPart());
    List<Complex> lines = new ArrayList<>();
    for (double radius : new double[] {bounds.innerRadius(), bounds.outerRadius()}) {
      lines.addAll(curve(t -> Complex.ofCis(Math.PI * t / 2).multiply(-radius).subtract(decay)));
    }
    for (double x : new double[] {bounds.leftmost(), bounds.rightmost()}) {
      lines.addAll(List.of(GAP, Complex.ofCartesian(x, -height), Complex.ofCartesian(x, height)));
    }
    for (double y : new double[] {-bounds.imaginaryPart(), bounds.imaginaryPart()}) {
      lines.addAll(List.of(GAP, Complex.ofCartesian(-extent, y), Complex.ofCartesian(0, y)));
    }
    return guide("Di Ruscio's bounds", lines);
  }

  public Chart chart() {
    return new Chart(
        "Poles",
        String.join(" ", notes),
        Chart.Axis.linear(plant.isDiscrete() ? "Re z" : "Re s, 1/s"),
        Chart.Axis.linear(plant.isDiscrete() ? "Im z" : "Im s, rad/s"),
        List.copyOf(series));
  }

  private PoleMap guide(String name, List<Complex> points) {
    series.add(new Chart.Series(name, Chart.Style.GUIDE, points));
    return this;
  }

  /** Samples a curve for t from −1 to 1, and ends it with a gap. */
  private static List<Complex> curve(DoubleFunction<Complex> point) {
    return IntStream.rangeClosed(-POINTS, POINTS + 1)
        .mapToObj(k -> k > POINTS ? GAP : point.apply(k / (double) POINTS))
        .toList();
  }
}
