package dev.poleshift.disguise;

import static dev.poleshift.disguise.Judge.optimal;
import static dev.poleshift.disguise.Judge.places;
import static dev.poleshift.disguise.Judge.same;
import static dev.poleshift.disguise.Judge.semidefinite;

import dev.poleshift.Matrix;
import dev.poleshift.shift.Member;
import dev.poleshift.shift.SecondOrderFamily;
import dev.poleshift.shift.SingleInputFamily;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;

/** Questions about the families of weights that give a continuous plant the same poles. */
final class FamilyQuestions extends Questions {
  FamilyQuestions(Trial trial) {
    super(trial);
  }

  @Override
  void ask() {
    if (!plain.discrete && plain.isControllable()) {
      plain.moderateGain().map(plain::polesUnder).ifPresent(this::askForMembers);
    }
  }

  private void askForMembers(List<Complex> targets) {
    List<Complex> given = disguise.poles(targets);
    if (plain.n == 2) {
      double q12 = disguise.weight(plain.q).get(0, 1);
      trial.ask(
          "SecondOrderFamily",
          () -> {
            SecondOrderFamily family = SecondOrderFamily.of(plant, plain.r, given);
            family.diagonalMembers().forEach(found -> member(found, targets));
            if (plain.m == 2
                && plain.b.get(0, 0) * plain.b.get(1, 1) != plain.b.get(0, 1) * plain.b.get(1, 0)) {
              for (SecondOrderFamily.Branch branch : SecondOrderFamily.Branch.values()) {
                member(family.at(q12, branch), targets);
              }
            }
          });
    }
    if (plain.m == 1) {
      Supplier<SingleInputFamily> family = () -> SingleInputFamily.of(plant, 1, given);
      trial.ask(
          "SingleInputFamily.failingFrequency",
          () -> same(family.get().failingFrequency(), OptionalDouble.empty()));
      trial.ask(
          "SingleInputFamily.rankOne", () -> semidefinite(member(family.get().rankOne(), targets)));
      trial.ask(
          "SingleInputFamily.definite",
          () -> semidefinite(member(family.get().definite(), targets)));
    }
  }

  /** Checks a member, and returns its Q in the plain coordinates. */
  private Matrix member(Member found, List<Complex> targets) {
    Matrix k = disguise.plainGain(found.k());
    Matrix q = disguise.plainWeight(found.q());
    places(plain.system, k, targets);
    optimal(plain.system, q, plain.r, k);
    return q;
  }
}
