package dev.poleshift.shift;

import dev.poleshift.internal.Domain;

/** Where an LQ step with Q ≥ 0 can send a real pole. */
final class ScalarStep {
  private ScalarStep() {}

  /** Returns the least stable point that the pole can reach: itself or its mirror image. */
  static double edge(Domain domain, double pole) {
    return domain == Domain.CONTINUOUS ? -Math.abs(pole) : Math.abs(pole) > 1 ? 1 / pole : pole;
  }

  static boolean isBeyond(Domain domain, double target, double edge) {
    return domain == Domain.CONTINUOUS
        ? target <= edge
        : target * edge > 0 && Math.abs(target) <= Math.abs(edge);
  }

  static boolean reaches(Domain domain, double pole, double target) {
    double edge = edge(domain, pole);
    return isBeyond(domain, target, edge)
        || Math.abs(target - edge) <= LqRule.EDGE_ALLOWANCE * Math.abs(target);
  }

  static double nearest(Domain domain, double pole, double target) {
    double edge = edge(domain, pole);
    return domain == Domain.DISCRETE && target * edge <= 0
        ? LqRule.EDGE_ALLOWANCE * edge
        : isBeyond(domain, target, edge) ? target : edge;
  }
}
