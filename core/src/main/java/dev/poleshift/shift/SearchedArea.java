package dev.poleshift.shift;

import dev.poleshift.internal.message.Text;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.sparse.PoleSearch;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.numbers.complex.Complex;

/**
 * The part of the complex plane in which a search found every pole, as far as an iterative
 * eigenvalue method can tell. It is symmetric about the real axis.
 */
public final class SearchedArea {
  private final List<PoleSearch.Disc> discs;
  private final double slowest;
  private final Domain domain;

  SearchedArea(List<PoleSearch.Disc> discs, double slowest, Domain domain) {
    this.discs = List.copyOf(discs);
    this.slowest = slowest;
    this.domain = domain;
  }

  /** Tells whether a pole at this point would have been found. */
  public boolean contains(Complex point) {
    return domain.margin(point) < slowest
        || discs.stream().anyMatch(disc -> disc.distance(point) < disc.radius());
  }

  /** Describes the area, for a person to read. */
  @Override
  public String toString() {
    if (contains(Complex.ofCartesian(-Double.MAX_VALUE / 2, 0))) {
      return "the whole plane";
    }
    if (Double.isFinite(slowest)) {
      return domain == Domain.CONTINUOUS
          ? "right of " + Text.number(-slowest)
          : "outside the radius " + Text.number(1 - slowest);
    }
    return discs.isEmpty()
        ? "nothing, as the subspace was given"
        : discs.stream()
            .map(disc -> "within " + Text.number(disc.radius()) + " of " + Text.mode(disc.center()))
            .collect(Collectors.joining(", and "));
  }
}
