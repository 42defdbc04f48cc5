package dev.poleshift.cli;

import java.util.List;

/** The variables that a command reads. */
record Wanted(List<String> required, List<String> optional) {
  /** Takes names separated by spaces. */
  static Wanted of(String required, String optional) {
    return new Wanted(List.of(required.split(" ", -1)), List.of(optional.split(" ", -1)));
  }

  boolean reads(String name) {
    return required.contains(name) || optional.contains(name);
  }
}
