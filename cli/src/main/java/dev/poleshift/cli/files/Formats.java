package dev.poleshift.cli.files;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Predicate;

/** Reads a file in the format that it has. */
public final class Formats {
  private Formats() {}

  /** Reads the variables whose names are wanted. */
  public static Map<String, Value> read(Path file, Predicate<String> wanted) {
    try {
      return Mat5Format.read(file, wanted);
    } catch (NoSuchFileException e) {
      throw new FileFault("there is no such file", e);
    } catch (IOException | IllegalArgumentException e) {
      throw new FileFault("it is not a whole MAT file", e);
    }
  }
}
