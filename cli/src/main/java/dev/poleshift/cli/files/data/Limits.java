package dev.poleshift.cli.files.data;

import java.io.IOException;
import java.io.InputStream;

/** What a file may ask for. A size is checked here before anything of that size is allocated. */
public final class Limits {
  /** How to get more memory, for the end of a message. */
  public static final String MEMORY_ADVICE =
      "raise the heap with POLESHIFT_JAVA_OPTS=-Xmx32g (or java -Xmx32g -jar)";

  /** The deepest nesting of brackets, structs and cells. */
  public static final int MAX_DEPTH = 100;

  private static final long MAX_ENTRIES = Integer.MAX_VALUE - 8;

  /** Parsing text takes about this many bytes for each of its own. */
  public static final int TEXT_OVERHEAD = 6;

  private Limits() {}

  /** Returns the number of entries of a dense matrix that the heap can hold. */
  public static int checkedEntryCount(long rows, long cols) {
    if (rows < 0
        || cols < 0
        || rows > MAX_ENTRIES
        || cols > MAX_ENTRIES
        || rows * cols > MAX_ENTRIES) {
      throw new FileException(
          "a " + rows + "x" + cols + " matrix is past the limit of " + MAX_ENTRIES + " entries");
    }
    requireMemory(8 * rows * cols);
    return (int) (rows * cols);
  }

  /**
   * As {@link #checkedEntryCount(long, long)}, for a header whose file has room for only so many.
   */
  public static int checkedEntryCount(long rows, long cols, long available) {
    if ((double) rows * (double) cols > (double) available) {
      throw new FileException(
          "it is cut short or damaged: a "
              + rows
              + "x"
              + cols
              + " matrix is announced, but its numbers are not there");
    }
    return checkedEntryCount(rows, cols);
  }

  public static void requireMemory(long count) {
    long heap = Runtime.getRuntime().maxMemory();
    if (count > heap / 2) {
      throw new FileException(
          "it needs "
              + (count >> 20)
              + " MB at once, and the heap has "
              + (heap >> 20)
              + " MB; "
              + MEMORY_ADVICE);
    }
  }

  public static int nextDepth(int depth) {
    if (depth >= MAX_DEPTH) {
      throw new FileException(
          "it is nested past the limit of " + MAX_DEPTH + " levels; flatten it");
    }
    return depth + 1;
  }

  /** Reads a stream of unknown length. Memory grows only with the bytes that do arrive. */
  public static byte[] readAll(InputStream in) throws IOException {
    int maxBytes = (int) Math.min(MAX_ENTRIES, Runtime.getRuntime().maxMemory() / 4);
    byte[] bytes = in.readNBytes(maxBytes);
    if (in.read() >= 0) {
      throw new FileException(
          "it holds more than " + (maxBytes >> 20) + " MB in one piece; " + MEMORY_ADVICE);
    }
    return bytes;
  }
}
