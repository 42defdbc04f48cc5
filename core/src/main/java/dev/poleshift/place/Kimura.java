package dev.poleshift.place;

import static dev.poleshift.internal.Dense.colsOf;
import static dev.poleshift.internal.Dense.times;
import static dev.poleshift.internal.Dense.transposed;

import dev.poleshift.internal.ComplexSlice;
import dev.poleshift.internal.Dense;
import dev.poleshift.internal.Spectrum;
import dev.poleshift.internal.Svd;
import dev.poleshift.internal.linear.Realized;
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
final class Kimura {
  private static final int DRAWS = 16;
  private static final double ORTHOGONAL = 1e-12;

  private Kimura() {}

  /** Returns unchecked gains, from the plant and from its dual. */
  static Stream<Slice> gains(Realized plant, Spectrum targets) {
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
    Eigenvectors right = new Eigenvectors(a, b);
    Eigenvectors left = new Eigenvectors(transposed(a), transposed(c));
    return IntStream.range(0, r == 0 ? 0 : DRAWS)
        .mapToObj(seed -> draw(right, left, c, poles, new SplittableRandom(seed)))
        .flatMap(Optional::stream)
        .map(k -> times(k, mix));
  }

  private static Optional<Slice> draw(
      Eigenvectors right,
      Eigenvectors left,
      Slice c,
      List<Complex> poles,
      SplittableRandom random) {
    List<Complex> shuffled = new ArrayList<>(poles);
    Collections.shuffle(shuffled, new Random(random.nextLong()));
    shuffled.sort(Comparator.comparing(z -> z.imag() == 0));
    List<Eigenvectors.Choice> rights = new ArrayList<>();
    List<Eigenvectors.Choice> lefts = new ArrayList<>();
    int room = c.rows();
    for (Complex pole : shuffled) {
      int width = pole.imag() == 0 ? 1 : 2;
      if (width <= room) {
        rights.add(right.choice(pole));
        room -= width;
      } else {
        lefts.add(left.choice(pole));
      }
    }
    Slice w =
        lefts.isEmpty()
            ? Slice.zeros(0, c.cols())
            : transposed(new Conditioning(lefts, null).randomVectors(random));
    rights.replaceAll(
        choice ->
            new Eigenvectors.Choice(
                choice.pole(),
                times(
                    choice.basis(),
                    Eigenvectors.nullSpace(
                        times(
                            choice.width() == 1 ? w : ComplexSlice.of(w).embedded(),
                            choice.basis()),
                        ORTHOGONAL))));
    if (rights.stream().anyMatch(choice -> choice.basis().cols() == 0)) {
      return Optional.empty();
    }
    Slice x = new Conditioning(rights, null).randomVectors(random);
    return Optional.of(EigenstructureSolver.gain(c, x, right.inputsFor(rights, x)));
  }
}
