package dev.poleshift.cli.files.data;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The value of a variable in a file. */
public sealed interface Value
    permits DenseArray, SparseArray, Value.Struct, Value.Model, Value.Unusable {
  /** The key of the matrix in a file format that stores no variable names. */
  String UNNAMED = "";

  /** A scalar struct. Its fields are read only when they are needed. */
  record Struct(Supplier<Map<String, Value>> fields) implements Value {}

  /** An ss, tf or zpk object, whose matrices only MATLAB or Octave can read. */
  record Model(String className) implements Value {}

  /** A value that is not numeric. It causes an error only if a command needs the variable. */
  record Unusable(String what) implements Value {}

  static Value ofObject(String className) {
    return List.of("ss", "tf", "zpk").contains(className)
        ? new Model(className)
        : new Unusable("an object of class " + className);
  }
}
