package dev.poleshift.internal.request;

import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.optim.Assignment;
import dev.poleshift.internal.prepare.Domain;
import dev.poleshift.internal.structure.ZeroCluster;
import java.util.Arrays;

/**
 * Pairs poles with targets: the assignment of least total distance among those with the fewest
 * risky moves. Pairs go to pairs as far as there are any; what is left goes by halves. Reusable.
 */
final class Pairing {
  /** A list of indices. */
  private static final class Indices {
    final int[] at;
    int count;

    Indices(int capacity) {
      at = new int[capacity];
    }

    void add(int index) {
      at[count++] = index;
    }
  }

  private final Planner planner;
  private final Spectrum poles;

  /** Poles and targets in the s-plane, on a common scale. */
  private final Spectrum from;

  private final Spectrum to;
  private final boolean[] poleOpen;
  private final boolean[] targetOpen;
  private final int[] poleOfTarget;
  private final Indices rows;
  private final Indices cols;
  private final Assignment assignment;
  private final Assignment.Cost pairCost = this::pairCost;
  private final Assignment.Cost halfCost = this::halfCost;
  private final ZeroCluster zeroPoles;
  private final ZeroCluster zeroTargets;
  private Spectrum targets;

  Pairing(Planner planner) {
    this.planner = planner;
    poles = planner.plant.poles;
    int n = poles.size();
    from = new Spectrum(n);
    to = new Spectrum(n);
    targets = to;
    poleOpen = new boolean[n];
    targetOpen = new boolean[n];
    poleOfTarget = new int[n];
    rows = new Indices(n);
    cols = new Indices(n);
    assignment = new Assignment(n);
    zeroPoles = new ZeroCluster(n);
    zeroTargets = new ZeroCluster(n);
  }

  /** Gives the chosen poles, closed under conjugation, as many targets. */
  void assign(boolean[] chosen, Spectrum wanted) {
    targets = wanted;
    System.arraycopy(chosen, 0, poleOpen, 0, poleOpen.length);
    Arrays.fill(targetOpen, 0, wanted.size(), true);
    if (planner.optimal && planner.domain == Domain.DISCRETE) {
      keepDelays();
    }
    keepPolesOnTargets(true);
    keepPolesOnTargets(false);
    mapToPlane();
    if (planner.optimal && planner.plant.b().cols() > 1) {
      takeForcedPairs();
    }
    assignPairs();
    assignHalves();
  }

  /** No step can move a pole from zero or to it, so rounding must not pass for such a move. */
  private void keepDelays() {
    double scale = Math.min(1, planner.plant.frequencyScale());
    zeroPoles.scan(poles, poleOpen, scale);
    zeroTargets.scan(targets, targetOpen, scale);
    for (int k = zeroPoles.sharedCount(zeroTargets) - 1; k >= 0; k--) {
      int pole = zeroPoles.index(k);
      int target = zeroTargets.index(k);
      take(pole, target, false);
      planner.moves.set(pole, 0, 0, false);
      planner.zeroedTarget = Math.max(planner.zeroedTarget, targets.modulus(target));
    }
  }

  private void keepPolesOnTargets(boolean pinned) {
    for (int i = 0; i < poles.size(); i++) {
      if (!poleOpen[i]
          || poles.im[i] < 0
          || planner.uncontrollable[i] != pinned
          || (planner.optimal && planner.domain.margin(poles, i) <= 0)) {
        continue;
      }
      int first = targetAt(i, -1);
      int twin = poles.conjugate(i);
      int second =
          first < 0 || twin == i
              ? first
              : targets.im[first] > 0 ? first + 1 : targetAt(twin, first);
      if (second >= 0) {
        take(i, first, false);
        take(twin, second, false);
      }
    }
  }

  /** Finds the nearest open target at which a pole can stay, or -1. */
  private int targetAt(int pole, int taken) {
    int best = -1;
    for (int j = 0; j < targets.size(); j++) {
      boolean suits = targets.im[j] == 0 || (targets.im[j] > 0 && poles.im[pole] > 0);
      if (suits
          && j != taken
          && targetOpen[j]
          && planner.canStay(pole, targets.re[j], targets.im[j])
          && (best < 0 || poles.distance(pole, targets, j) < poles.distance(pole, targets, best))) {
        best = j;
      }
    }
    return best;
  }

  private void mapToPlane() {
    mapToPlane(poles, from);
    mapToPlane(targets, to);
    double unit = Dense.powerOfTwo(Math.max(from.radius(), to.radius()));
    for (int i = 0; i < from.size(); i++) {
      from.set(i, from.re[i] / unit, from.im[i] / unit);
      to.set(i, to.re[i] / unit, to.im[i] / unit);
    }
  }

  private void mapToPlane(Spectrum values, Spectrum plane) {
    for (int i = 0; i < plane.size(); i++) {
      if (i >= values.size()) {
        plane.set(i, 0, 0);
      } else if (planner.optimal && planner.domain == Domain.DISCRETE) {
        plane.set(
            i,
            Math.log(Math.max(values.modulus(i), Double.MIN_NORMAL)),
            Math.atan2(Math.abs(values.im[i]), values.re[i] + 0.0));
      } else {
        plane.set(i, values.re[i], Math.abs(values.im[i]));
      }
    }
  }

  /**
   * With many inputs a pair can hardly rise, so the highest target often has just one pole that
   * surely reaches it. Taking those first spares the assignment its longest searches.
   */
  private void takeForcedPairs() {
    listOpenPairs();
    for (int left = cols.count; left > 0; left--) {
      int highest = 0;
      for (int k = 1; k < left; k++) {
        highest = to.im[cols.at[k]] > to.im[cols.at[highest]] ? k : highest;
      }
      int target = cols.at[highest];
      cols.at[highest] = cols.at[left - 1];
      int only = -1;
      int able = 0;
      for (int k = 0; k < rows.count && able < 2; k++) {
        int pole = rows.at[k];
        if (poleOpen[pole] && pairRisk(pole, target) == MoveRisk.NONE) {
          only = pole;
          able++;
        }
      }
      if (able == 0) {
        return;
      }
      if (able == 1) {
        take(only, target, true);
        take(only + 1, target + 1, true);
      }
    }
  }

  private void assignPairs() {
    listOpenPairs();
    int size = Math.min(rows.count, cols.count) == 0 ? 0 : Math.max(rows.count, cols.count);
    int[] match = assignment.solve(size, size, pairCost);
    for (int k = 0; k < Math.min(size, rows.count); k++) {
      if (match[k] < cols.count) {
        take(rows.at[k], cols.at[match[k]], true);
        take(rows.at[k] + 1, cols.at[match[k]] + 1, true);
      }
    }
  }

  private void assignHalves() {
    rows.count = 0;
    cols.count = 0;
    for (int i = 0; i < poles.size(); i++) {
      if (poleOpen[i]) {
        rows.add(i);
      }
      if (i < targets.size() && targetOpen[i]) {
        cols.add(i);
      }
    }
    int[] match = assignment.solve(rows.count, cols.count, halfCost);
    for (int k = 0; k < rows.count; k++) {
      take(rows.at[k], cols.at[match[k]], true);
    }
    for (int k = 0; k < cols.count; k++) {
      int target = cols.at[k];
      if (targets.im[target] > 0) {
        planner.moves.join(poleOfTarget[target], poleOfTarget[target + 1]);
      }
    }
  }

  private void listOpenPairs() {
    rows.count = 0;
    cols.count = 0;
    for (int i = 0; i < poles.size(); i++) {
      if (poleOpen[i] && poles.im[i] > 0) {
        rows.add(i);
      }
      if (i < targets.size() && targetOpen[i] && targets.im[i] > 0) {
        cols.add(i);
      }
    }
  }

  private void take(int pole, int target, boolean moves) {
    planner.moves.set(pole, targets.re[target], targets.im[target], moves);
    poleOpen[pole] = false;
    targetOpen[target] = false;
    poleOfTarget[target] = pole;
  }

  /** A row or column past the end of its list stands for the real axis. */
  private double pairCost(int row, int col) {
    if (col >= cols.count) {
      return from.im[rows.at[row]];
    }
    int target = cols.at[col];
    if (row >= rows.count) {
      return to.im[target]
          + penalty(Math.abs(to.re[target]) >= to.im[target] ? MoveRisk.NONE : MoveRisk.CERTAIN);
    }
    return from.distance(rows.at[row], to, target) + penalty(pairRisk(rows.at[row], target));
  }

  private int pairRisk(int pole, int target) {
    return planner.optimal
        ? MoveRisk.pairToPair(
            from.re[pole],
            from.im[pole],
            to.re[target],
            to.im[target],
            planner.plant.b().cols() == 1)
        : MoveRisk.NONE;
  }

  private double halfCost(int row, int col) {
    int i = rows.at[row];
    int j = cols.at[col];
    int risk =
        poles.im[i] == 0 && targets.im[j] == 0
            ? MoveRisk.realToReal(from.re[i], from.im[i], to.re[j], to.im[j])
            : MoveRisk.half(from.re[i], from.im[i], to.re[j], to.im[j]);
    double distance = from.distance(i, to, j);
    // Along the real axis many assignments have the same total; the square picks the one that keeps
    // the order.
    return distance + MoveRisk.EDGE * distance * distance + penalty(risk);
  }

  /** No distance exceeds 4, so each level of risk outweighs all that lies below it. */
  private double penalty(int risk) {
    double level = 4.0 * poles.size();
    return !planner.optimal || risk == MoveRisk.NONE
        ? 0
        : risk == MoveRisk.SOME ? level : level * poles.size();
  }
}
