package dev.poleshift.cli.files.data;

import java.io.IOException;
import java.io.InputStream;

/** What a file may ask for. A size is checked here before anything of that size is allocated. */
public final class Limits {
  /** How to get more memory, for the end of a message. */
  public static final String MORE_MEMORY =
      "raise the heap with POLESHIFT_JAVA_OPTS=-Xmx32g (or java -Xmx32g -jar)";

  /** The deepest nesting of brackets, structs and cells. */
  public static final int MAX_DEPTH = 100;

  private static final long MAX_ENTRIES = Integer.MAX_VALUE - 8;

  /** Parsing text takes about this many bytes for each of its own. */
  public static final int TEXT_OVERHEAD = 6;

  private Limits() {}

  /** Returns the number of entries of a dense matrix that the heap can hold. */
  public static int entries(long rows, long cols) {
    if (rows < 0
        || cols < 0
        || rows > MAX_ENTRIES
        || cols > MAX_ENTRIES
        || rows * cols > MAX_ENTRIES) {
      throw new FileFault(
          "a " + rows + "x" + cols + " matrix is past the limit of " + MAX_ENTRIES + " entries");
    }
    bytes(8 * rows * cols);
    return (int) (rows * cols);
  }

  /** As {@link #entries(long, long)}, for a header whose file has room for only so many. */
  public static int entries(long rows, long cols, long room) {
    if ((double) rows * (double) cols > (double) room) {
      throw new FileFault(
          "it is cut short or damaged: a "
              + rows
              + "x"
              + cols
              + " matrix is announced, but its numbers are not there");
    }
    return entries(rows, cols);
  }

  public static void bytes(long count) {
    long heap = Runtime.getRuntime().maxMemory();
    if (count > heap / 2) {
      throw new FileFault(
          "it needs "
              + (count >> 20)
              + " MB at once, and the heap has "
              + (heap >> 20)
              + " MB; "
              + MORE_MEMORY);
    }
  }

  public static int deeper(int depth) {
    if (depth >= MAX_DEPTH) {
      throw new FileFault("it is nested past the limit of " + MAX_DEPTH + " levels; flatten it");
    }
    return depth + 1;
  }

  /** Reads a stream of unknown length. Memory grows only with the bytes that do arrive. */
  public static byte[] readAll(InputStream in) throws IOException {
    int most = (int) Math.min(MAX_ENTRIES, Runtime.getRuntime().maxMemory() / 4);
    byte[] bytes = in.readNBytes(most);
    if (in.read() >= 0) {
      throw new FileFault(
          "it holds more than " + (most >> 20) + " MB in one piece; " + MORE_MEMORY);
    }
    return bytes;
  }
}
