package dev.poleshift.lapack;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;

/**
 * Runs LAPACK calls on large operands on threads with a deep stack. OpenBLAS's threaded
 * factorizations put megabytes on the caller's stack, and an overflow there kills the JVM.
 */
final class LargeCalls {
  /** OpenBLAS starts its threads from 10,000 entries. */
  private static final long LARGE_ENTRIES = 8_000;

  private static final long STACK_BYTES = 64L << 20;
  private static final Executor THREADS = Executors.newCachedThreadPool(LargeCalls::newThread);

  private LargeCalls() {}

  static void run(Slice operand, Runnable call) {
    if ((long) operand.rows() * operand.cols() < LARGE_ENTRIES) {
      call.run();
      return;
    }
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("interrupted before a LAPACK call");
    }
    try {
      // join ignores interrupts: the caller's arrays are in use until the call returns.
      CompletableFuture.runAsync(call, THREADS).join();
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof Error error) {
        throw error;
      }
      throw wrapped.getCause() instanceof RuntimeException cause ? cause : wrapped;
    }
  }

  private static Thread newThread(Runnable task) {
    Thread thread = new Thread(null, task, "poleshift-lapack", STACK_BYTES, false);
    thread.setDaemon(true);
    return thread;
  }
}
