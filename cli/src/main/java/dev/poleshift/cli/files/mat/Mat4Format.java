package dev.poleshift.cli.files.mat;

import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.Limits;
import dev.poleshift.cli.files.data.NumberText;
import dev.poleshift.cli.files.data.SparseArray;
import dev.poleshift.cli.files.data.Value;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/** Reads MAT files of version 4, in either byte order. The MAT File Library (MFL) cannot. */
public final class Mat4Format {
  private static final int HEADER = 20;
  private static final int MAX_NAME = 4096;

  /** The sizes in bytes of double, single, int32, int16, uint16 and uint8. */
  private static final int[] WIDTHS = {8, 4, 4, 2, 2, 1};

  private Mat4Format() {}

  public static boolean recognizes(ByteBuffer bytes) {
    return hasHeader(bytes.duplicate());
  }

  /** Also sets the byte order of the buffer, from the first digit of the header's type code. */
  private static boolean hasHeader(ByteBuffer bytes) {
    if (bytes.remaining() < HEADER) {
      return false;
    }
    int at = bytes.position();
    boolean big = bytes.order(ByteOrder.BIG_ENDIAN).getInt(at) / 1000 == 1;
    int type =
        bytes.order(big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN).getInt(at)
            - (big ? 1000 : 0);
    return type >= 0
        && type / 10 < WIDTHS.length
        && type % 10 <= 2
        && bytes.getInt(at + 4) >= 0
        && bytes.getInt(at + 8) >= 0
        && (bytes.getInt(at + 12) & ~1) == 0
        && bytes.getInt(at + 16) > 0
        && bytes.getInt(at + 16) <= MAX_NAME;
  }

  public static Map<String, Value> read(ByteBuffer file, Predicate<String> wanted) {
    ByteBuffer bytes = file.duplicate();
    Map<String, Value> variables = new LinkedHashMap<>();
    while (bytes.hasRemaining()) {
      if (!hasHeader(bytes) || bytes.getInt(bytes.position() + 16) > bytes.remaining() - HEADER) {
        throw FileException.damaged("there is no valid header at byte " + bytes.position());
      }
      int type = bytes.getInt() % 1000;
      int rows = bytes.getInt();
      int cols = bytes.getInt();
      int parts = 1 + bytes.getInt();
      byte[] nameBytes = new byte[bytes.getInt()];
      bytes.get(nameBytes);
      String name = new String(nameBytes, StandardCharsets.ISO_8859_1).trim();
      int width = WIDTHS[type / 10];
      if ((double) rows * cols * parts * width > bytes.remaining()) {
        throw FileException.damaged(
            NumberText.quoted(name)
                + " is declared as "
                + rows
                + "x"
                + cols
                + ", but its entries are missing");
      }
      int end = bytes.position() + rows * cols * parts * width;
      if (wanted.test(name)) {
        DenseArray numbers =
            new DenseArray(
                rows,
                cols,
                part(bytes, type / 10, Limits.checkedEntryCount(rows, cols)),
                parts == 2 ? part(bytes, type / 10, rows * cols) : null);
        variables.put(
            name,
            type % 10 == 0
                ? numbers
                : type % 10 == 1 ? new Value.Unusable("text") : sparse(name, numbers));
      }
      bytes.position(end);
    }
    return variables;
  }

  private static double[] part(ByteBuffer bytes, int precision, int count) {
    double[] values = new double[count];
    Arrays.setAll(
        values,
        i ->
            switch (precision) {
              case 0 -> bytes.getDouble();
              case 1 -> (double) bytes.getFloat();
              case 2 -> (double) bytes.getInt();
              case 3 -> (double) bytes.getShort();
              case 4 -> (double) bytes.getChar();
              default -> (double) Byte.toUnsignedInt(bytes.get());
            });
    return values;
  }

  /**
   * A sparse matrix is stored as rows of (row, column, real part, imaginary part). The last row
   * gives its size.
   */
  private static SparseArray sparse(String name, DenseArray list) {
    int n = list.rows;
    if (n == 0 || list.cols < 3 || list.cols > 4) {
      throw FileException.damaged("the sparse matrix " + NumberText.quoted(name) + " is invalid");
    }
    SparseArray matrix = new SparseArray((int) list.re[n - 1], (int) list.re[2 * n - 1]);
    for (int k = 0; k < n - 1; k++) {
      matrix.add(
          (long) list.re[k] - 1,
          (long) list.re[n + k] - 1,
          list.re[2 * n + k],
          list.cols == 4 ? list.re[3 * n + k] : 0);
    }
    return matrix;
  }
}
