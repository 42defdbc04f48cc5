package dev.poleshift.cli.files.script;

import dev.poleshift.cli.files.data.FileFault;
import dev.poleshift.cli.files.data.NumberText;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A place in a script, which moves past its spaces, comments and continued lines. */
final class ScriptText {
  private static final Pattern BLOCK_MARK = Pattern.compile("[ \\t]*+[%#]([{}])[ \\t]*+");
  private final String text;
  int at;

  /** A fault that has its place. */
  static final class Placed extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Placed(String message) {
      super(message);
    }
  }

  ScriptText(String script) {
    StringBuilder kept = new StringBuilder();
    int open = 0;
    for (String line : script.lines().toList()) {
      Matcher mark = BLOCK_MARK.matcher(line);
      boolean isMark = mark.matches();
      kept.append(isMark || open > 0 ? "%" : line.replace('\u2019', '\'')).append('\n');
      open = isMark ? Math.max(0, open + (mark.group(1).equals("{") ? 1 : -1)) : open;
    }
    text = kept.toString();
  }

  /** Returns the character that many places on, or 0 past the end. */
  char peek(int ahead) {
    return at + ahead < text.length() ? text.charAt(at + ahead) : 0;
  }

  boolean sees(String word) {
    return text.startsWith(word, at);
  }

  boolean take(String word) {
    boolean seen = sees(word);
    at += seen ? word.length() : 0;
    return seen;
  }

  /** Takes what a pattern matches here, or returns null. */
  @Nullable String take(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(at, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    at = matcher.end();
    return matcher.group();
  }

  /**
   * Skips to the next thing that counts, which may be a line's end; true if there was anything to
   * skip.
   */
  boolean skipSpace() {
    int start = at;
    while (peek(0) == ' ' || peek(0) == '\t' || peek(0) == '%' || peek(0) == '#' || sees("...")) {
      at =
          peek(0) == ' ' || peek(0) == '\t'
              ? at + 1
              : text.indexOf('\n', at) + (sees("...") ? 1 : 0);
    }
    return at > start;
  }

  Placed fault(int place, String complaint) {
    int end = Math.min(place, text.length());
    return new Placed(
        "line "
            + (text.chars().limit(end).filter(c -> c == '\n').count() + 1)
            + ", column "
            + (end - text.lastIndexOf('\n', end - 1))
            + ": "
            + complaint);
  }

  Placed unexpected(String wanted) {
    return fault(
        at,
        (peek(0) == 0
                ? "the file ends"
                : peek(0) == '\n'
                    ? "the line ends"
                    : NumberText.quoted(String.valueOf(peek(0))) + " stands")
            + " where "
            + wanted
            + " is needed");
  }

  /** Does some arithmetic, and gives any fault in it a place. */
  <T> T doing(int place, Supplier<T> work) {
    try {
      return work.get();
    } catch (FileFault fault) {
      throw fault(place, String.valueOf(fault.getMessage()));
    }
  }
}
