package dev.poleshift.cli.files.mat;

import static java.util.Objects.requireNonNull;

import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.Limits;
import dev.poleshift.cli.files.data.SparseArray;
import dev.poleshift.cli.files.data.Value;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads MAT files of version 7.3, which are HDF5 files, with jHDF. */
public final class Mat73Format {
  private static final byte[] SIGNATURE = {(byte) 0x89, 'H', 'D', 'F', '\r', '\n', 0x1a, '\n'};
  private static final int USER_BLOCK = 512;

  /** The Deflate algorithm cannot compress data by more than this factor. */
  private static final long MAX_COMPRESSION_RATIO = 1100;

  private static final Pattern NUMERIC = Pattern.compile("double|single|logical|u?int\\d+");

  private Mat73Format() {}

  public static boolean recognizes(byte[] head) {
    return new String(head, StandardCharsets.ISO_8859_1).startsWith("MATLAB 7.3")
        || IntStream.of(0, USER_BLOCK)
            .anyMatch(
                at ->
                    head.length >= at + SIGNATURE.length
                        && Arrays.equals(
                            head, at, at + SIGNATURE.length, SIGNATURE, 0, SIGNATURE.length));
  }

  public static Map<String, Value> read(Path file, Predicate<String> wanted) {
    return group(file, "", wanted);
  }

  private static Map<String, Value> group(Path file, String path, Predicate<String> wanted) {
    try (HdfFile hdf = new HdfFile(file)) {
      Map<String, Value> variables = new LinkedHashMap<>();
      (path.isEmpty() ? hdf : (Group) hdf.getByPath(path))
          .getChildren()
          .forEach(
              (name, node) -> {
                if (name.startsWith("#") || node.isLink()) {
                  return; // Links are skipped because they can point to another file.
                }
                String type = attribute(node, "MATLAB_class");
                if (type.isEmpty() && wanted.test(name)) {
                  variables.put(
                      name,
                      new Value.Unusable("HDF5 data that MATLAB did not write (save with -v7)"));
                } else if (type.equals("struct") && node.isGroup()) {
                  variables.put(
                      name, new Value.Struct(() -> group(file, path + "/" + name, wanted)));
                } else if (!NUMERIC.matcher(type).matches()) {
                  variables.put(name, Value.ofObject(type));
                } else if (wanted.test(name)) {
                  variables.put(
                      name, node instanceof Group parts ? sparse(parts) : dense((Dataset) node));
                }
              });
      return variables;
    } catch (FileException failure) {
      throw failure;
    } catch (OutOfMemoryError e) {
      // jHDF allocates the size that a damaged index declares, before it can be checked here.
      throw new FileException(
          "the file is damaged or too large for the memory; save it again, or "
              + Limits.MEMORY_ADVICE,
          e);
    } catch (RuntimeException | StackOverflowError e) {
      throw FileException.damaged("it is not a complete MAT file of version 7.3", e);
    }
  }

  private static String attribute(Node node, String name) {
    Object value = node.getAttributes().containsKey(name) ? node.getAttribute(name).getData() : "";
    return String.valueOf(
        value.getClass().isArray() ? java.lang.reflect.Array.get(value, 0) : value);
  }

  /** HDF5 lists dimensions in the reverse order, so its rows are MATLAB's columns. */
  private static DenseArray dense(Dataset set) {
    double[][] parts = parts(set);
    if (attribute(set, "MATLAB_empty").equals("1")) {
      return parts[0][0] * parts[0][1] == 0
          ? new DenseArray((int) parts[0][0], (int) parts[0][1], new double[0], null)
          : DenseArray.EMPTY;
    }
    int[] sizes = set.getDimensions();
    int rows = sizes.length == 0 ? 1 : sizes[sizes.length - 1];
    int cols = parts[0].length / rows;
    return new DenseArray(
        rows, cols, sizes.length < 2 ? 1 : cols / sizes[sizes.length - 2], parts[0], parts[1]);
  }

  private static SparseArray sparse(Group group) {
    double[] starts = parts((Dataset) group.getChild("jc"))[0];
    SparseArray matrix =
        new SparseArray(Integer.parseInt(attribute(group, "MATLAB_sparse")), starts.length - 1);
    if (starts[matrix.cols] > 0) {
      double[] rows = parts((Dataset) group.getChild("ir"))[0];
      double[][] values = parts((Dataset) group.getChild("data"));
      for (int col = 0, k = 0; col < matrix.cols; col++) {
        for (; k < starts[col + 1]; k++) {
          matrix.add((long) rows[k], col, values[0][k], values[1].length == 0 ? 0 : values[1][k]);
        }
      }
    }
    return matrix;
  }

  private static double[][] parts(Dataset set) {
    Limits.checkedEntryCount(set.getSize(), 1, MAX_COMPRESSION_RATIO * set.getStorageInBytes());
    return set.isCompound() && set.getData() instanceof Map<?, ?> both
        ? new double[][] {
          flat(requireNonNull(both.get("real"))).toArray(),
          flat(requireNonNull(both.get("imag"))).toArray()
        }
        : new double[][] {flat(set.getData()).toArray(), new double[0]};
  }

  private static DoubleStream flat(Object data) {
    if (data instanceof double[] values) {
      return Arrays.stream(values);
    }
    if (data instanceof Number number) {
      return DoubleStream.of(number.doubleValue());
    }
    return IntStream.range(0, java.lang.reflect.Array.getLength(data))
        .mapToObj(i -> java.lang.reflect.Array.get(data, i))
        .flatMapToDouble(Mat73Format::flat);
  }
}
