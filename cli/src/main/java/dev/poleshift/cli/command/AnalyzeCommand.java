package dev.poleshift.cli.command;

import dev.poleshift.Matrix;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.ChannelMargins;
import dev.poleshift.analysis.Controllability;
import dev.poleshift.analysis.Margins;
import dev.poleshift.analysis.Mode;
import dev.poleshift.analysis.Observability;
import dev.poleshift.analysis.PoleBounds;
import dev.poleshift.analysis.StabilityRadius;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.output.Outcome;
import dev.poleshift.cli.output.Show;
import dev.poleshift.cli.problem.Problem;
import dev.poleshift.cli.problem.Wanted;
import dev.poleshift.cli.report.Chart;
import dev.poleshift.cli.report.Charts;
import dev.poleshift.cli.report.PoleMap;
import dev.poleshift.cli.report.Report;
import dev.poleshift.lqr.Lqr;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "analyze",
    description = {
      "Describe a plant and, given K or Q, its loop: poles, damping, hidden modes, stability"
          + " radius, margins and pole bounds.",
      "Reads A B [C D Q R K E Ts]."
    })
public final class AnalyzeCommand extends ReportingCommand {
  /** Past this many inputs times n³, the margins of each channel would take minutes. */
  private static final double MAX_MARGIN_WORK = 3e9;

  /** Past this order, so would the distance to instability. */
  private static final int MAX_FOR_DISTANCE = 400;

  private static final double RADIUS_TOLERANCE = 1e-8;

  @Option(
      names = "--all",
      description =
          "Also find what is slow for a large plant: each channel's margins and the distance to"
              + " instability.")
  boolean all;

  @Override
  Wanted wanted() {
    return Wanted.of("A B", "C D Q R K E N Ts");
  }

  @Override
  Outcome solve(Problem problem, Console console) {
    problem.refuseUnlessZero("N", "the pole bounds have no cross term; run lqr, and analyze its K");
    StateSpace plant = problem.plant();
    Outcome outcome = new Outcome();
    console.figure("Plant", Show.plant(plant));
    structure(plant, problem.has("C"), console, outcome);
    Matrix r = problem.optional("R").orElse(Matrix.identity(plant.inputs()));
    Optional<Matrix> gain =
        problem.has("K")
            ? Optional.of(problem.gain(plant))
            : problem.optional("Q").map(q -> Lqr.of(plant, q).r(r).solve().k());
    StateSpace loop = gain.map(plant::closedBy).orElse(plant);
    List<Mode> modes = Mode.allOf(loop);
    if (gain.isPresent()) {
      console.poles(
          "Closed-loop poles", modes.stream().map(Mode::pole).toList(), plant.sampleTime());
      outcome.matrix("K", gain::get).poles("Pclosed", modes.stream().map(Mode::pole).toList());
    }
    boolean stable = radii(loop, problem.has("C"), console, outcome);
    if (gain.isPresent() && stable) {
      margins(plant, gain.get(), console, outcome);
    }
    if (problem.has("Q") && !plant.isDiscrete()) {
      bounds(PoleBounds.of(plant, problem.matrix("Q"), r, 0), console, outcome);
    }
    return outcome.report(
        () -> {
          List<Complex> poles = modes.stream().map(Mode::pole).toList();
          PoleMap map = PoleMap.ofPlant(plant, "plant");
          gain.ifPresent(k -> map.poles("loop", Chart.Style.DOTS, poles));
          problem.optional("Q").ifPresent(q -> map.bounds(() -> q, r, 0));
          return Charts.responses(
              new Report().add("the poles", map::chart), plant, gain.orElse(null), poles);
        });
  }

  private static void structure(
      StateSpace plant, boolean measured, Console console, Outcome outcome) {
    Controllability inputs = Controllability.of(plant);
    List<Mode> modes =
        inputs.poles().stream().map(pole -> Mode.of(pole, plant.sampleTime())).toList();
    console.poles("Poles", inputs.poles(), plant.sampleTime());
    console.figure("Uncontrollable modes", Show.poles(inputs.uncontrollableModes()));
    console.figure("Stabilizable", inputs.isStabilizable() ? "yes" : "no");
    outcome
        .poles("P", inputs.poles())
        .column("damping", modes.stream().mapToDouble(Mode::damping))
        .column("frequency", modes.stream().mapToDouble(Mode::frequency))
        .column("reach", inputs.reach().stream().mapToDouble(x -> x))
        .poles("uncontrollable", inputs.uncontrollableModes());
    if (measured) {
      Observability outputs = Observability.of(plant);
      console.figure("Unobservable modes", Show.poles(outputs.unobservableModes()));
      console.figure("Detectable", outputs.isDetectable() ? "yes" : "no");
      outcome.poles("unobservable", outputs.unobservableModes());
    }
  }

  /** Returns whether the loop is stable. */
  private boolean radii(StateSpace loop, boolean measured, Console console, Outcome outcome) {
    double radius = StabilityRadius.of(loop).tolerance(RADIUS_TOLERANCE).solve().value();
    console.figure(
        "Stability radius",
        Show.number(radius)
            + (radius == 0 ? " (not stable)" : measured ? " (A + B Delta C)" : " (A + B Delta)"));
    outcome.number("radius", radius);
    if (all || loop.states() <= MAX_FOR_DISTANCE) {
      double distance =
          StabilityRadius.unstructured(loop).tolerance(RADIUS_TOLERANCE).solve().value();
      console.figure("Distance to instability", Show.number(distance));
      outcome.number("distance", distance);
    } else {
      console.warn("the distance to instability was left out for its time; --all finds it");
    }
    return radius > 0;
  }

  private void margins(StateSpace plant, Matrix k, Console console, Outcome outcome) {
    Margins margins = Margins.of(plant, k);
    double least = margins.returnDifference();
    console.figure("Least return difference", Show.number(least));
    outcome.number("returnDifference", least);
    if (!all && plant.inputs() * Math.pow(plant.states(), 3) > MAX_MARGIN_WORK) {
      console.warn("the margins of each channel were left out for their time; --all finds them");
      return;
    }
    List<ChannelMargins> channels =
        IntStream.range(0, plant.inputs()).mapToObj(margins::channel).toList();
    for (int i = 0; i < channels.size(); i++) {
      ChannelMargins channel = channels.get(i);
      console.figure(
          "Margins of input " + (i + 1),
          "gain from "
              + Show.number(channel.downwardGain())
              + " to "
              + Show.number(channel.upwardGain())
              + " times, phase "
              + Show.number(channel.phase())
              + " degrees");
    }
    outcome
        .column("gainDown", channels.stream().mapToDouble(ChannelMargins::downwardGain))
        .column("gainUp", channels.stream().mapToDouble(ChannelMargins::upwardGain))
        .column("phase", channels.stream().mapToDouble(ChannelMargins::phase));
  }

  private static void bounds(PoleBounds bounds, Console console, Outcome outcome) {
    console.figure(
        "LQR poles: real part",
        Show.number(bounds.leftmost()) + " to " + Show.number(bounds.rightmost()));
    console.figure("LQR poles: imaginary part", "up to " + Show.number(bounds.imaginaryPart()));
    console.figure(
        "LQR poles: modulus",
        Show.number(bounds.innerRadius()) + " to " + Show.number(bounds.outerRadius()));
    outcome
        .column("realBounds", DoubleStream.of(bounds.leftmost(), bounds.rightmost()))
        .number("imaginaryBound", bounds.imaginaryPart())
        .column("modulusBounds", DoubleStream.of(bounds.innerRadius(), bounds.outerRadius()));
  }
}
