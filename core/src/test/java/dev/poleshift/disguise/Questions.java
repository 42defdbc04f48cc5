package dev.poleshift.disguise;

import dev.poleshift.StateSpace;

/** A group of questions about the plant of one trial. */
abstract class Questions {
  final Trial trial;
  final PlainPlant plain;
  final Disguise disguise;

  /** The disguised plant, which is what the library gets. */
  final StateSpace plant;

  Questions(Trial trial) {
    this.trial = trial;
    plain = trial.plain;
    disguise = trial.disguise;
    plant = disguise.plant;
  }

  /** Asks those questions whose answers are known and well conditioned for this plant. */
  abstract void ask();

  /** Tells whether the disguise keeps the exact structure: orders, zeros and multiplicities. */
  boolean keepsStructure() {
    return !trial.form.rounding;
  }
}
