package dev.poleshift.cli.files.mat;

import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.Limits;
import dev.poleshift.cli.files.data.Value;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One tagged element of a MAT file of version 5. The MAT File Library (MFL) allocates whatever size
 * a tag declares, so the tags of a variable are checked here first.
 *
 * @param length the size in bytes, including the tag and the padding
 */
record Mat5Element(int type, ByteBuffer data, int length) {
  static final int MATRIX = 14;
  static final int COMPRESSED = 15;
  static final int UINT8 = 2;
  static final int CELL = 1;
  static final int STRUCT = 2;
  static final int OBJECT = 3;
  static final int OPAQUE = 17;
  private static final int TAG = 8;
  private static final int CHAR = 4;
  private static final int LOGICAL = 0x200;
  private static final int SPARSE = 5;
  private static final int DOUBLE_CLASS = 6;
  private static final int DOUBLE = 9;
  private static final int COMPLEX = 0x800;

  /** Reads the element at an offset. If {@code partial} is true, its data may be incomplete. */
  static Mat5Element at(ByteBuffer bytes, int offset, boolean partial) {
    if (bytes.limit() - offset < TAG) {
      throw damaged();
    }
    int word = bytes.getInt(offset);
    boolean small = word >>> 16 != 0;
    long size = small ? word >>> 16 : Integer.toUnsignedLong(bytes.getInt(offset + 4));
    int start = offset + (small ? 4 : TAG);
    int available = small ? 4 : bytes.limit() - start;
    if (size > available && !partial) {
      throw damaged();
    }
    int kept = (int) Math.min(size, available);
    int type = word & 0xffff;
    return new Mat5Element(
        type,
        bytes.slice(start, kept).order(bytes.order()),
        small
            ? TAG
            : TAG
                + (type == COMPRESSED ? kept : (int) Math.min(available, (kept + 7L) / TAG * TAG)));
  }

  static FileException damaged() {
    return FileException.damaged("it is not a complete MAT file");
  }

  /**
   * Returns a subelement of a matrix. The first ones are flags, dimensions, name and class name.
   */
  Mat5Element part(int index) {
    int offset = 0;
    for (int k = 0; k < index; k++) {
      offset += at(data, offset, false).length;
    }
    return at(data, offset, false);
  }

  int matrixClass() {
    if (type != MATRIX || part(0).data.limit() != TAG) {
      throw damaged();
    }
    return part(0).data.getInt(0) & 0xff;
  }

  String text() {
    return StandardCharsets.ISO_8859_1.decode(data.duplicate()).toString();
  }

  /** Returns the number of entries that the header of a matrix declares. */
  double entries() {
    IntBuffer sizes = part(1).data.asIntBuffer();
    if (IntStream.range(0, sizes.limit()).anyMatch(i -> sizes.get(i) < 0)) {
      throw damaged();
    }
    return IntStream.range(0, sizes.limit()).mapToDouble(sizes::get).reduce(1, (x, y) -> x * y);
  }

  /** Returns a struct's fields, by name. */
  Map<String, Mat5Element> fields() {
    int width = part(3).data.limit() == 4 ? part(3).data.getInt(0) : -1;
    String names = part(4).text();
    if (width < 0) {
      throw damaged();
    }
    Map<String, Mat5Element> fields = new LinkedHashMap<>();
    int offset = IntStream.range(0, 5).map(k -> part(k).length).sum();
    for (int k = 0; width > 0 && k < names.length() / width; k++) {
      Mat5Element field = at(data, offset, false);
      fields.put((names.substring(k * width, (k + 1) * width) + '\0').split("\0", -1)[0], field);
      offset += field.length;
    }
    return fields;
  }

  /** Returns whether a matrix is numeric. Throws if it is numeric but incomplete. */
  boolean holdsNumbers() {
    if (matrixClass() <= CHAR || matrixClass() > 15) {
      return false;
    }
    for (int offset = 0; offset < data.limit(); ) {
      offset += at(data, offset, false).length;
    }
    if (matrixClass() != SPARSE) {
      Limits.checkedEntryCount((long) entries(), 1, part(3).data.limit());
    }
    return true;
  }

  /** Reads a real matrix of doubles directly, because MFL would make two more copies of it. */
  Optional<Value> realDoubles() {
    IntBuffer sizes = part(1).data.asIntBuffer();
    if (matrixClass() != DOUBLE_CLASS
        || (part(0).data.getInt(0) & (COMPLEX | LOGICAL)) != 0
        || sizes.limit() != 2
        || part(3).type != DOUBLE
        || part(3).data.limit() != Double.BYTES * entries()) {
      return Optional.empty();
    }
    double[] re = new double[Limits.checkedEntryCount(sizes.get(0), sizes.get(1))];
    part(3).data.asDoubleBuffer().get(re);
    return Optional.of(new DenseArray(sizes.get(0), sizes.get(1), re, null));
  }

  /**
   * MATLAB labels the bytes of a sparse logical matrix as doubles. Returns the offset of that tag,
   * or -1 if there is none.
   */
  int mislabelledLogicalTagOffset() {
    boolean logical = matrixClass() == SPARSE && (part(0).data.getInt(0) & LOGICAL) != 0;
    return logical && part(5).data.limit() < part(3).data.limit()
        ? IntStream.range(0, 5).map(k -> part(k).length).sum()
        : -1;
  }
}
