package dev.poleshift;

import static dev.poleshift.testing.Checks.assertClose;
import static dev.poleshift.testing.Fixtures.definite;
import static dev.poleshift.testing.Fixtures.eig;
import static dev.poleshift.testing.Fixtures.gaussian;
import static dev.poleshift.testing.Fixtures.mat;
import static dev.poleshift.testing.Fixtures.mul;
import static dev.poleshift.testing.Fixtures.randomPlant;
import static dev.poleshift.testing.Fixtures.reals;
import static dev.poleshift.testing.Fixtures.sparse;
import static dev.poleshift.testing.Fixtures.stable;
import static dev.poleshift.testing.Fixtures.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.poleshift.analysis.Norm;
import dev.poleshift.lqr.Lqr;
import dev.poleshift.place.Placement;
import dev.poleshift.shift.LowRankShift;
import dev.poleshift.shift.PoleShift;
import dev.poleshift.shift.Region;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("backends")
class ThreadsTest {
  @Test
  void sixteenThreadsGetTheAnswersOfOne() throws Exception {
    List<Callable<List<Matrix>>> jobs =
        IntStream.range(0, 16)
            .<Callable<List<Matrix>>>mapToObj(
                seed ->
                    () -> {
                      Random random = new Random(seed);
                      StateSpace plant =
                          StateSpace.of(
                              sum(mat("-1 2; -0.5 -0.7"), 0.05, gaussian(random, 2, 2)),
                              mat("0.3; 1"),
                              mat("1 0.4"));
                      EntryPoints.Case problem =
                          new EntryPoints.Case(
                              plant, definite(random, 2), mat("1"), reals(-3, -4), 1);
                      StateSpace large = randomPlant(random, Lapack.isNative() ? 170 : 30, 40);
                      return Stream.concat(
                              Arrays.stream(EntryPoints.values())
                                  .map(entry -> entry.solve(problem)),
                              Stream.of(
                                  PoleShift.of(large).moveInto(Region.stable().withDecay(0.1)).k()))
                          .toList();
                    })
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(16);
    try {
      List<Future<List<Matrix>>> together = threads.invokeAll(jobs);
      for (int job = 0; job < jobs.size(); job++) {
        List<Matrix> alone = jobs.get(job).call();
        for (int k = 0; k < alone.size(); k++) {
          assertClose(together.get(job).get().get(k), alone.get(k), 1e-9);
        }
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void anInterruptEndsARunAndStaysSet() {
    StateSpace plant =
        StateSpace.of(stable(new Random(1), 12, false), gaussian(new Random(2), 12, 4));
    for (Runnable run :
        List.<Runnable>of(
            () -> PoleShift.of(plant).moveInto(Region.stable().withDecay(1)),
            () -> Lqr.of(plant, Matrix.identity(12)).solve(),
            () -> Norm.of(plant).hInfinity(),
            () -> Placement.of(plant).place(eig(mul(2, plant.a()))),
            () -> LowRankShift.of(sparse(plant.a()), plant.b()).moveInto(Region.stable()))) {
      Thread.currentThread().interrupt();
      Throwable thrown = catchThrowable(run::run);
      assertThat(Thread.interrupted()).isTrue();
      assertThat(thrown).isInstanceOf(CancellationException.class);
    }
  }
}
