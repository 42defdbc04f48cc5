package dev.poleshift.shift;

import dev.poleshift.internal.Dense;
import dev.poleshift.internal.Domain;
import dev.poleshift.internal.Mat2;
import dev.poleshift.internal.poles.Planner;
import dev.poleshift.internal.sweep.Block;
import dev.poleshift.internal.sweep.BlockInputs;
import dev.poleshift.internal.sweep.BlockRule;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.internal.sweep.SchurPlant;
import dev.poleshift.lapack.Slice;
import java.util.List;
import org.apache.commons.numbers.complex.Complex;
import org.jspecify.annotations.Nullable;

/** Moves each block by an LQ problem of its own. The pieces of Q and X add up. Reusable. */
final class LqRule implements BlockRule {
  /** A target this far outside the reachable region, relative to its size, is on the edge. */
  static final double EDGE_ALLOWANCE = 1e-7;

  /** A stable mode with less reach than this is skipped on request. */
  private static final double WEAK_REACH = 1e-5;

  final StepLog log;
  final PairStep pair;
  final @Nullable InputWeight weight;

  private final SchurPlant plant;
  private final Moves moves;
  private final Domain domain;
  private final ShiftOptions options;
  private final BlockInputs inputs;
  private final Quadratic planned = new Quadratic();
  private final Mat2 work = new Mat2();

  /** The unit of time of the current step. */
  private double unit;

  private double rate;

  LqRule(Planner planner, int inputCount, ShiftOptions options) {
    plant = planner.plant;
    moves = planner.moves;
    domain = planner.domain;
    this.options = options;
    log = new StepLog(planner.poles.size());
    pair = new PairStep(domain);
    inputs = new BlockInputs(inputCount);
    weight = domain == Domain.DISCRETE ? new InputWeight(inputCount) : null;
  }

  void reset() {
    log.truncate(0);
    rate = Math.max(plant.rate(), moves.targets.radius());
    if (weight != null) {
      weight.reset();
    }
  }

  @Override
  public void move(Block block) {
    if (!prepare(block)) {
      if (!options.skipWeak || !isStable(block)) {
        throw new StepFailure(false);
      }
      skip(block);
    } else if (options.skipWeak
        && inputs.strong < WEAK_REACH * plant.inputNorm()
        && isStable(block)) {
      skip(block);
    } else {
      if (block.size == 1) {
        solveScalar(block);
      } else {
        solvePair(block);
      }
      apply(block);
    }
  }

  @Override
  public boolean needsDirections(boolean orthogonal) {
    return !orthogonal;
  }

  /** Sets up the step for a block; false if no input reaches it. */
  boolean prepare(Block block) {
    inputs.decompose(block.t, weight == null ? block.inputs : weight.whiten(block.inputs));
    log.begin(block, inputs.strong / plant.inputNorm());
    double size =
        Math.sqrt(moves.targets.abs(block.firstLabel))
            * Math.sqrt(moves.targets.abs(block.lastLabel));
    unit = domain == Domain.CONTINUOUS ? Dense.powerOfTwo(size) : 1;
    double hold = block.size == 1 ? inputs.strong : inputs.weakReach(plant.norm());
    if (!(hold > Dense.EPS * Dense.EPS * plant.inputNorm()
        && inputs.strong > Dense.EPS * plant.inputNorm()
        && inputs.t.maxAbs() < Double.POSITIVE_INFINITY)) {
      return false;
    }
    if (block.size == 2) {
      pair.target.set(moves.targets, block.firstLabel, block.lastLabel, 1 / unit);
      pair.prepare(work.set(inputs.t).scale(1 / unit), inputs.weak / inputs.strong);
    }
    return true;
  }

  /** Returns the reachable targets nearest to those of the block that was last prepared. */
  List<Complex> nearest(Block block) {
    if (block.size == 2) {
      return new PairRegion(pair).nearest(new Quadratic().set(pair.target)).roots(unit);
    }
    double target = moves.targets.re[block.firstLabel];
    double edge = scalarEdge(block.t.a);
    boolean wrongSign = domain == Domain.DISCRETE && target * edge <= 0;
    return List.of(
        Complex.ofCartesian(
            wrongSign ? EDGE_ALLOWANCE * edge : isBeyond(target, edge) ? target : edge, 0));
  }

  private boolean isStable(Block block) {
    return domain.isClearlyStable(moves.poles, block.firstLabel, plant.norm())
        && domain.isClearlyStable(moves.poles, block.lastLabel, plant.norm());
  }

  private void skip(Block block) {
    moves.set(
        block.firstLabel,
        moves.poles.re[block.firstLabel],
        moves.poles.im[block.firstLabel],
        false);
    moves.set(
        block.lastLabel, moves.poles.re[block.lastLabel], moves.poles.im[block.lastLabel], false);
    pair.qFactor.set(0);
    log.q.put(block.column, pair.qFactor);
    log.x.put(block.column, pair.qFactor);
    log.finish(block, 0);
  }

  /** Returns the least stable point that a real pole can reach: itself or its mirror image. */
  private double scalarEdge(double pole) {
    return domain == Domain.CONTINUOUS ? -Math.abs(pole) : Math.abs(pole) > 1 ? 1 / pole : pole;
  }

  private boolean isBeyond(double target, double edge) {
    return domain == Domain.CONTINUOUS
        ? target <= edge
        : target * edge > 0 && Math.abs(target) <= Math.abs(edge);
  }

  private void solveScalar(Block block) {
    double pole = block.t.a / unit;
    double target = moves.targets.re[block.firstLabel] / unit;
    double edge = scalarEdge(pole);
    if (!isBeyond(target, edge)) {
      if (Math.abs(target - edge) > EDGE_ALLOWANCE * Math.abs(target)) {
        throw new StepFailure(true);
      }
      target = edge;
    }
    double x = domain == Domain.CONTINUOUS ? pole - target : (pole - target) / target;
    double q =
        target == edge ? 0 : x * (domain == Domain.CONTINUOUS ? -pole - target : 1 - pole * target);
    pair.x.setDiagonal(x, 0);
    pair.closedLoop.setDiagonal(target, 0);
    pair.xFactor.set(x);
    pair.qFactor.set(q);
  }

  private void solvePair(Block block) {
    // Rounding in earlier steps has moved the block, and the target may follow it by as much.
    double drift =
        planned.set(moves.poles, block.firstLabel, block.lastLabel, 1 / unit).distance(pair.own);
    if (!pair.reach(EDGE_ALLOWANCE * Math.sqrt(Math.abs(pair.target.product)) + 2 * drift)) {
      throw new StepFailure(true);
    }
    pair.choose(
        pair.leastTrace(
            work.set(block.metric)
                .times(inputs.rotation)
                .leftTimesT(inputs.rotation)
                .scale(1 / block.metric.trace())));
  }

  /** Undoes the step's scaling and rotation, and hands over its gain and its pieces. */
  private void apply(Block block) {
    fillGain(block.gain);
    double growth = Dense.norm(block.gain) * plant.inputNorm() / rate;
    if (!(growth < 1 / Dense.EPS) || (weight != null && !weight.add(inputs, pair.x))) {
      throw new StepFailure(false);
    }
    pair.xFactor.columns.scale(Math.sqrt(unit) / inputs.strong).leftTimes(inputs.rotation);
    pair.qFactor.columns.scale(unit / inputs.strong).leftTimes(inputs.rotation);
    log.x.put(block.column, pair.xFactor);
    log.q.put(block.column, pair.qFactor);
    log.finish(block, growth);
  }

  private void fillGain(Slice gain) {
    work.set(pair.x);
    if (weight != null) {
      work.times(pair.closedLoop);
    }
    BlockInputs.combine(
        inputs.rows,
        work.timesT(inputs.rotation).scale(unit / inputs.strong / inputs.strong),
        gain);
    if (weight != null) {
      weight.restore(gain);
    }
  }
}
