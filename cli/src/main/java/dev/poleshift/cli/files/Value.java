package dev.poleshift.cli.files;

/** What a variable in a file holds. */
public sealed interface Value permits Numbers, SparseNumbers, Value.Unusable {
  /** Something other than numbers. It is a fault only if a command needs the variable. */
  record Unusable(String what) implements Value {}
}
