package dev.poleshift.cli.command;

import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Mode;
import dev.poleshift.cli.output.Console;
import dev.poleshift.cli.output.Show;
import dev.poleshift.shift.PoleShift;
import dev.poleshift.shift.Region;
import dev.poleshift.shift.ShiftResult;
import java.util.List;
import java.util.Locale;
import org.apache.commons.numbers.complex.Complex;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "demo",
    description = "Design active damping for a 120-storey tower, and check the design.")
public final class DemoCommand implements Runnable {
  private static final double DAMPING = 0.04;
  private static final double DECAY = 0.15;

  @ParentCommand CommandContext context;

  @Override
  public void run() {
    Console console = context.console();
    StateSpace tower = Tower.plant();
    console.line(
        "A " + Tower.STOREYS + "-storey tower with active braces: " + Show.plant(tower) + ".");
    console.line(
        "Wanted: damping >= "
            + DAMPING
            + " and decay >= "
            + DECAY
            + "/s in every mode, from an LQ regulator.\n");
    long start = System.nanoTime();
    ShiftResult design =
        PoleShift.of(tower)
            .progress(console)
            .moveInto(Region.stable().withDamping(DAMPING).withDecay(DECAY));
    double seconds = (System.nanoTime() - start) / 1e9;
    design.warnings().forEach(console::warn);
    console.poles("Poles before", design.startingPoles(), 0);
    console.line("");
    console.poles("Poles after, recomputed from A - BK", design.poles(), 0);
    console.line("");
    console.figure(
        "Poles moved",
        design.movedPoles().size()
            + " of "
            + tower.states()
            + ", in "
            + String.format(Locale.ROOT, "%.2f s", seconds));
    console.figure(
        "Least damping",
        Show.number(leastDamping(design.startingPoles()))
            + " before, "
            + Show.number(leastDamping(design.poles()))
            + " after");
    console.figure("Weight", "Q = FF' >= 0, where F has " + design.qFactor().cols() + " columns");
    console.error("Riccati residual", design.residual());
    console.error("Pole error", design.poleError().orElseThrow());
  }

  private static double leastDamping(List<Complex> poles) {
    return poles.stream().mapToDouble(pole -> Mode.of(pole, 0).damping()).min().orElseThrow();
  }
}
