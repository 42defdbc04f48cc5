package dev.poleshift.disguise;

import static dev.poleshift.testing.Fixtures.z;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.numbers.complex.Complex;

/** A move of one real pole or one pair, which a weight Q ⪰ 0 can make, with the poles that stay. */
record Move(List<Complex> from, List<Complex> to, List<Complex> kept) {
  /**
   * Moves the least stable pole that is controllable, well apart from the others and not a delay.
   */
  static Optional<Move> of(PlainPlant plant) {
    List<Complex> poles = plant.open.roots();
    return plant.open.over(plant.uncontrollable).roots().stream()
        .filter(pole -> pole.imag() >= 0 && (!plant.discrete || pole.abs() > 0.1))
        .filter(pole -> poles.stream().filter(other -> isNear(other, pole)).count() == 1)
        .max(Comparator.comparingDouble(pole -> plant.continuous(pole).real()))
        .map(
            pole -> {
              Complex target =
                  plant.discrete
                      ? pole.multiply(0.45 * Math.min(1, 1 / pole.norm()))
                      : z(-Math.abs(pole.real()) - 1.45, pole.imag());
              return new Move(
                  withConjugate(pole),
                  withConjugate(target),
                  poles.stream().filter(p -> !isNear(p, pole) && !isNear(p, pole.conj())).toList());
            });
  }

  List<Complex> after() {
    return Stream.concat(to.stream(), kept.stream()).toList();
  }

  static boolean isNear(Complex first, Complex second) {
    return first.subtract(second).abs() < 0.1;
  }

  private static List<Complex> withConjugate(Complex pole) {
    return pole.imag() == 0 ? List.of(pole) : List.of(pole, pole.conj());
  }
}
