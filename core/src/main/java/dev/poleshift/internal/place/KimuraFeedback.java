package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.prepare.SystemMatrices;
import dev.poleshift.internal.request.AllTargets;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/**
 * Places all n poles by static output feedback when n ≤ m + r − 1 (Kimura 1975). Random left
 * eigenvectors are chosen for n − r of the poles. Each of the other r poles still has an assignable
 * right eigenvector that is orthogonal to those, and these right eigenvectors determine the gain.
 */
final class KimuraFeedback {
  private static final int TRIALS = 16;
  private static final double ORTHOGONALITY_TOLERANCE = 1e-12;

  private KimuraFeedback() {}

  /** Returns unchecked gains, from the plant and from its dual. */
  static Stream<Slice> gains(SystemMatrices plant, Domain domain, AllTargets targets) {
    return Stream.concat(
        randomGains(plant.a(), plant.b(), plant.c(), domain, targets),
        randomGains(
                transposed(plant.a()),
                transposed(plant.c()),
                transposed(plant.b()),
                domain,
                targets)
            .map(Dense::transposed));
  }

  private static Stream<Slice> randomGains(
      Slice a, Slice b, Slice allOutputs, Domain domain, AllTargets targets) {
    Svd outputs = Svd.thin(allOutputs);
    List<Complex> poles = targets.targets.toList().stream().filter(z -> z.imag() >= 0).toList();
    // If all targets are complex, r must be even, so one output may be left unused.
    int r = outputs.rank() - (poles.stream().allMatch(z -> z.imag() > 0) ? outputs.rank() % 2 : 0);
    Slice outputCombination = transposed(colsOf(outputs.u, 0, r));
    Slice c = times(outputCombination, allOutputs);
    AssignableEigenvectors right =
        new AssignableEigenvectors(a, b, domain, targets.frequency(domain));
    AssignableEigenvectors left =
        new AssignableEigenvectors(transposed(a), transposed(c), domain, targets.frequency(domain));
    return IntStream.range(0, r == 0 ? 0 : TRIALS)
        .mapToObj(seed -> randomGain(right, left, c, poles, new SplittableRandom(seed)))
        .flatMap(Optional::stream)
        .map(k -> times(k, outputCombination));
  }

  private static Optional<Slice> randomGain(
      AssignableEigenvectors right,
      AssignableEigenvectors left,
      Slice c,
      List<Complex> poles,
      SplittableRandom random) {
    List<Complex> shuffled = new ArrayList<>(poles);
    Collections.shuffle(shuffled, new Random(random.nextLong()));
    shuffled.sort(Comparator.comparing(z -> z.imag() == 0));
    List<AssignableEigenvectors.Subspace> rights = new ArrayList<>();
    List<AssignableEigenvectors.Subspace> lefts = new ArrayList<>();
    int freeColumns = c.rows();
    for (Complex pole : shuffled) {
      int width = pole.imag() == 0 ? 1 : 2;
      if (width <= freeColumns) {
        rights.add(right.subspaceFor(pole));
        freeColumns -= width;
      } else {
        lefts.add(left.subspaceFor(pole));
      }
    }
    Slice w =
        lefts.isEmpty()
            ? Slice.zeros(0, c.cols())
            : transposed(new EigenvectorConditioning(lefts, null).randomVectors(random));
    rights.replaceAll(
        subspace ->
            new AssignableEigenvectors.Subspace(
                subspace.pole(),
                times(
                    subspace.basis(),
                    AssignableEigenvectors.nullSpace(
                        times(
                            subspace.width() == 1 ? w : ComplexSlice.of(w).realForm(),
                            subspace.basis()),
                        ORTHOGONALITY_TOLERANCE))));
    if (rights.stream().anyMatch(subspace -> subspace.basis().cols() == 0)) {
      return Optional.empty();
    }
    Slice x = new EigenvectorConditioning(rights, null).randomVectors(random);
    return Optional.of(AssignableEigenvectors.outputGain(c, x, right.inputsFor(rights, x)));
  }
}
