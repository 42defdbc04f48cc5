package dev.poleshift.internal.shift.model;

import dev.poleshift.NoSolutionException;
import dev.poleshift.NoSolutionException.Reason;
import dev.poleshift.internal.message.Failures;
import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** The ways in which a shift fails, in words. */
public final class ShiftFailures {
  private ShiftFailures() {}

  public static NoSolutionException uncontrollable(Complex mode, boolean stable) {
    return Failures.uncontrollable(
        mode,
        stable
            ? "leave it where it is, skip weak modes, or add an input"
            : "the plant is not stabilizable without another input");
  }

  public static NoSolutionException onBoundary(Complex mode, Domain domain) {
    return Failures.at(
        Reason.BOUNDARY_MODE,
        mode,
        "the pole at "
            + Text.mode(mode)
            + " lies on "
            + domain.boundary()
            + " and has no target, so no regulator would be stable; name it, or ask for a decay"
            + " rate");
  }

  public static NoSolutionException illConditioned(
      String evidence, int moved, int inputs, Complex hardest, double reach) {
    return Failures.at(
        Reason.ILL_CONDITIONED,
        hardest,
        "moving "
            + Text.count(moved, "pole")
            + " with "
            + Text.count(inputs, "input")
            + " is too ill conditioned for double precision: "
            + evidence
            + ". The hardest mode is at "
            + Text.mode(hardest)
            + ", which the inputs reach at "
            + Text.magnitude(reach)
            + " of their size. Move fewer poles or move them less far, add inputs, or skip weak"
            + " modes");
  }

  /** Describes a step that cannot be taken. */
  public static String obstacle(List<Complex> from, List<Complex> to, Domain domain) {
    String why =
        from.size() == 2
            ? "the target is outside the region that these poles can reach"
            : domain == Domain.CONTINUOUS
                ? "a real pole can only move left of itself and of its mirror image"
                : "a real pole keeps its sign, and can only move inside itself and its mirror"
                    + " image";
    return "no step with Q >= 0 moves " + Text.modes(from) + " to " + Text.modes(to) + ": " + why;
  }

  public static NoSolutionException outOfRegion(
      String obstacle, Complex mode, List<Complex> nearest) {
    return new NoSolutionException(
        Reason.UNREACHABLE,
        obstacle + "; the nearest reachable target is " + Text.modes(nearest),
        mode,
        nearest);
  }

  /**
   * Refuses targets for which the whole search failed; {@code proof} is null if a Q may still
   * exist.
   */
  public static NoSolutionException outOfReach(
      @Nullable String proof,
      String obstacle,
      Complex mode,
      List<Complex> nearest,
      boolean hasBase,
      boolean indefinite) {
    String weight = hasBase ? "Q >= Q0" : "Q >= 0";
    String verdict =
        proof == null
            ? "no " + weight + " was found for these poles, though one may exist"
            : "no " + weight + " exists for these poles: " + proof;
    return new NoSolutionException(
        proof == null || indefinite ? Reason.NOT_FOUND : Reason.UNREACHABLE,
        verdict
            + (indefinite ? "; no indefinite Q was found either" : "")
            + ". In sequence, "
            + obstacle
            + (nearest.isEmpty()
                ? ""
                : ". The nearest poles that were reached are "
                    + Text.modes(nearest)
                    + "; an option accepts those"),
        mode,
        nearest);
  }
}
