package dev.poleshift.lapack;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Runs LAPACK calls on large operands on threads with a deep stack. OpenBLAS's threaded
 * factorizations put megabytes on the caller's stack, and an overflow there kills the JVM.
 *
 * <p>A routine asks {@link #needDeepStack} and, if so, calls itself again through {@link #run}. A
 * small call thus allocates nothing.
 */
final class LargeCalls {
  /** OpenBLAS starts its threads from 10,000 entries. */
  private static final long LARGE_ENTRIES = 8_000;

  private static final long STACK_BYTES = 64L << 20;
  private static final Executor THREADS = Executors.newCachedThreadPool(DeepThread::new);

  private static final class DeepThread extends Thread {
    private Future<?> interrupt = new CompletableFuture<>();

    DeepThread(Runnable task) {
      super(null, task, "poleshift-lapack", STACK_BYTES, false);
      setDaemon(true);
    }
  }

  private LargeCalls() {}

  static boolean needDeepStack(Slice operand) {
    return (long) operand.rows() * operand.cols() >= LARGE_ENTRIES
        && !(Thread.currentThread() instanceof DeepThread);
  }

  static void run(Runnable call) {
    CompletableFuture<Boolean> interrupt = new CompletableFuture<>();
    if (Thread.currentThread().isInterrupted()) {
      throw cancelled();
    }
    CompletableFuture<Void> done =
        CompletableFuture.runAsync(
            () -> {
              ((DeepThread) Thread.currentThread()).interrupt = interrupt;
              call.run();
            },
            THREADS);
    try {
      done.handle((result, failure) -> true).get();
    } catch (InterruptedException | ExecutionException e) {
      interrupt.complete(true);
      Thread.currentThread().interrupt();
    }
    try {
      done.join(); // Waits on, interrupted or not: the caller's arrays are in use until the call
      // returns.
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof Error error) {
        throw error;
      }
      throw wrapped.getCause() instanceof RuntimeException cause ? cause : wrapped;
    }
  }

  /** Ends a large call, between two of its steps, if its caller was interrupted. */
  static void stopIfInterrupted() {
    if (Thread.currentThread() instanceof DeepThread deep && deep.interrupt.isDone()) {
      throw cancelled();
    }
  }

  private static CancellationException cancelled() {
    return new CancellationException("interrupted before a LAPACK call");
  }
}
