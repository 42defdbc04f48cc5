package dev.poleshift.cli.files.data;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What a variable in a file holds. */
public sealed interface Value
    permits DenseArray, SparseArray, Value.Struct, Value.Model, Value.Unusable {
  /** The key of the matrix in a file format that stores no variable names. */
  String UNNAMED = "";

  /** One struct. Its fields are read only if they are asked for. */
  record Struct(Supplier<Map<String, Value>> fields) implements Value {}

  /** A control toolbox's object, whose matrices only its own program can read. */
  record Model(String className) implements Value {}

  /** Something other than numbers. It is a fault only if a command needs the variable. */
  record Unusable(String what) implements Value {}

  static Value ofObject(String className) {
    return List.of("ss", "tf", "zpk").contains(className)
        ? new Model(className)
        : new Unusable("an object of the class " + className);
  }
}
