package dev.poleshift.cli.files.data;

import java.io.IOException;
import java.io.InputStream;

/** Size limits for input files. Each size is checked here before the memory is allocated. */
public final class Limits {
  /** Advice on how to get more memory, to be appended to a message. */
  public static final String MEMORY_ADVICE =
      "increase the Java heap size, for example with POLESHIFT_JAVA_OPTS=-Xmx32g (or java -Xmx32g"
          + " -jar)";

  /** The deepest nesting of brackets, structs and cells. */
  public static final int MAX_DEPTH = 100;

  private static final long MAX_ENTRIES = Integer.MAX_VALUE - 8;

  /** Parsing needs about this many bytes of memory for each byte of text. */
  public static final int TEXT_OVERHEAD = 6;

  private Limits() {}

  /** Returns the number of entries of a dense matrix, after checking that it fits in memory. */
  public static int checkedEntryCount(long rows, long cols) {
    if (rows < 0
        || cols < 0
        || rows > MAX_ENTRIES
        || cols > MAX_ENTRIES
        || rows * cols > MAX_ENTRIES) {
      throw new FileException(
          "a "
              + rows
              + "x"
              + cols
              + " matrix is outside the limit of "
              + MAX_ENTRIES
              + " entries; check its size, or use a smaller model");
    }
    requireMemory(8 * rows * cols);
    return (int) (rows * cols);
  }

  /**
   * As {@link #checkedEntryCount(long, long)}, and checks that the file is long enough to hold the
   * entries.
   */
  public static int checkedEntryCount(long rows, long cols, long available) {
    if ((double) rows * (double) cols > (double) available) {
      throw FileException.damaged(
          "a " + rows + "x" + cols + " matrix is declared, but its entries are missing");
    }
    return checkedEntryCount(rows, cols);
  }

  public static void requireMemory(long count) {
    long heap = Runtime.getRuntime().maxMemory();
    if (count > heap / 2) {
      throw new FileException(
          "reading the data needs "
              + (count >> 20)
              + " MB, which is more than half of the Java heap of "
              + (heap >> 20)
              + " MB; "
              + MEMORY_ADVICE);
    }
  }

  public static int nextDepth(int depth) {
    if (depth >= MAX_DEPTH) {
      throw new FileException(
          "the data is nested deeper than the limit of " + MAX_DEPTH + " levels; use fewer levels");
    }
    return depth + 1;
  }

  /** Reads a stream of unknown length. Memory is allocated only for the bytes that arrive. */
  public static byte[] readAll(InputStream in) throws IOException {
    int maxBytes = (int) Math.min(MAX_ENTRIES, Runtime.getRuntime().maxMemory() / 4);
    byte[] bytes = in.readNBytes(maxBytes);
    if (in.read() >= 0) {
      throw new FileException(
          "a block of data is larger than " + (maxBytes >> 20) + " MB; " + MEMORY_ADVICE);
    }
    return bytes;
  }
}
