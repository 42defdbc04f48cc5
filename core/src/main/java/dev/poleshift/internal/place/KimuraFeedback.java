package dev.poleshift.internal.place;

import static dev.poleshift.internal.dense.Dense.colsOf;
import static dev.poleshift.internal.dense.Dense.times;
import static dev.poleshift.internal.dense.Dense.transposed;

import dev.poleshift.internal.dense.ComplexSlice;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.dense.Svd;
import dev.poleshift.internal.prepare.SystemMatrices;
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
 * Output feedback for all n ≤ m + r − 1 poles (Kimura 1975). Left eigenvectors are drawn for n − r
 * of them. Each of the other r still has a right eigenvector that is orthogonal to those, and these
 * fix the gain.
 */
final class KimuraFeedback {
  private static final int DRAWS = 16;
  private static final double ORTHOGONAL = 1e-12;

  private KimuraFeedback() {}

  /** Returns unchecked gains, from the plant and from its dual. */
  static Stream<Slice> gains(SystemMatrices plant, Spectrum targets) {
    return Stream.concat(
        draws(plant.a(), plant.b(), plant.c(), targets),
        draws(transposed(plant.a()), transposed(plant.c()), transposed(plant.b()), targets)
            .map(Dense::transposed));
  }

  private static Stream<Slice> draws(Slice a, Slice b, Slice allOutputs, Spectrum targets) {
    Svd outputs = Svd.thin(allOutputs);
    List<Complex> poles = targets.toList().stream().filter(z -> z.imag() >= 0).toList();
    // Without a real target the split must be even, so one output may have to rest.
    int r = outputs.rank() - (poles.stream().allMatch(z -> z.imag() > 0) ? outputs.rank() % 2 : 0);
    Slice mix = transposed(colsOf(outputs.u, 0, r));
    Slice c = times(mix, allOutputs);
    AssignableEigenvectors right = new AssignableEigenvectors(a, b);
    AssignableEigenvectors left = new AssignableEigenvectors(transposed(a), transposed(c));
    return IntStream.range(0, r == 0 ? 0 : DRAWS)
        .mapToObj(seed -> draw(right, left, c, poles, new SplittableRandom(seed)))
        .flatMap(Optional::stream)
        .map(k -> times(k, mix));
  }

  private static Optional<Slice> draw(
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
    int room = c.rows();
    for (Complex pole : shuffled) {
      int width = pole.imag() == 0 ? 1 : 2;
      if (width <= room) {
        rights.add(right.subspaceFor(pole));
        room -= width;
      } else {
        lefts.add(left.subspaceFor(pole));
      }
    }
    Slice w =
        lefts.isEmpty()
            ? Slice.zeros(0, c.cols())
            : transposed(new EigenvectorConditioning(lefts, null).randomVectors(random));
    rights.replaceAll(
        choice ->
            new AssignableEigenvectors.Subspace(
                choice.pole(),
                times(
                    choice.basis(),
                    AssignableEigenvectors.nullSpace(
                        times(
                            choice.width() == 1 ? w : ComplexSlice.of(w).realForm(),
                            choice.basis()),
                        ORTHOGONAL))));
    if (rights.stream().anyMatch(choice -> choice.basis().cols() == 0)) {
      return Optional.empty();
    }
    Slice x = new EigenvectorConditioning(rights, null).randomVectors(random);
    return Optional.of(AssignableEigenvectors.outputGain(c, x, right.inputsFor(rights, x)));
  }
}
