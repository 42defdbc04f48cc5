package dev.poleshift.cli.command;

import java.util.Objects;
import picocli.CommandLine.IVersionProvider;

/** The version of the program, as the manifest of its jar gives it. */
public final class Version implements IVersionProvider {
  static String number() {
    return Objects.requireNonNullElse(
        Version.class.getPackage().getImplementationVersion(), "(not packaged)");
  }

  @Override
  public String[] getVersion() {
    return new String[] {"poleshift " + number()};
  }
}
