package dev.poleshift.cli.files;

/** What a file may ask for. A size is checked here before anything of that size is allocated. */
public final class Limits {
  /** How to get more memory, for the end of a message. */
  public static final String MORE_MEMORY =
      "raise the heap with POLESHIFT_JAVA_OPTS=-Xmx32g (or java -Xmx32g -jar)";

  private static final long MAX_ENTRIES = Integer.MAX_VALUE - 8;

  private Limits() {}

  /** Returns the number of entries of a dense matrix that the heap can hold. */
  static int entries(long rows, long cols) {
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

  static void bytes(long count) {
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
}
