package dev.poleshift.cli.files.script;

import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.NumberText;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A position in the text of a script. It can skip spaces, comments and line continuations. */
final class ScriptScanner {
  private static final Pattern BLOCK_COMMENT_MARK = Pattern.compile("[ \\t]*+[%#]([{}])[ \\t]*+");
  private final String text;
  int position;

  /** An error whose message already has its line and column. */
  static final class SyntaxException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    SyntaxException(String message) {
      super(message);
    }
  }

  ScriptScanner(String script) {
    StringBuilder kept = new StringBuilder();
    int open = 0;
    for (String line : script.lines().toList()) {
      Matcher mark = BLOCK_COMMENT_MARK.matcher(line);
      boolean isMark = mark.matches();
      kept.append(isMark || open > 0 ? "%" : line.replace('\u2019', '\'')).append('\n');
      open = isMark ? Math.max(0, open + (mark.group(1).equals("{") ? 1 : -1)) : open;
    }
    text = kept.toString();
  }

  /** Returns the character at this distance from the position, or 0 after the end of the text. */
  char peek(int ahead) {
    return position + ahead < text.length() ? text.charAt(position + ahead) : 0;
  }

  boolean lookingAt(String word) {
    return text.startsWith(word, position);
  }

  boolean consume(String word) {
    boolean seen = lookingAt(word);
    position += seen ? word.length() : 0;
    return seen;
  }

  /** Consumes the text that a pattern matches at the position, or returns null. */
  @Nullable String consume(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(position, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    position = matcher.end();
    return matcher.group();
  }

  /**
   * Skips spaces, comments and line continuations, but not the end of a line. Returns whether
   * anything was skipped.
   */
  boolean skipSpace() {
    int start = position;
    while (peek(0) == ' '
        || peek(0) == '\t'
        || peek(0) == '%'
        || peek(0) == '#'
        || lookingAt("...")) {
      position =
          peek(0) == ' ' || peek(0) == '\t'
              ? position + 1
              : text.indexOf('\n', position) + (lookingAt("...") ? 1 : 0);
    }
    return position > start;
  }

  SyntaxException errorAt(int offset, String description) {
    int end = Math.min(offset, text.length());
    return new SyntaxException(
        "line "
            + (text.chars().limit(end).filter(c -> c == '\n').count() + 1)
            + ", column "
            + (end - text.lastIndexOf('\n', end - 1))
            + ": "
            + description);
  }

  SyntaxException unexpected(String expected) {
    return errorAt(
        position,
        (peek(0) == 0
                ? "the file ends"
                : peek(0) == '\n'
                    ? "the line ends"
                    : NumberText.quoted(String.valueOf(peek(0))) + " was found")
            + " where "
            + expected
            + " is expected; correct the syntax");
  }

  /** Runs an operation, and adds the line and column of the offset to the message if it fails. */
  <T> T evaluateAt(int offset, Supplier<T> work) {
    try {
      return work.get();
    } catch (FileException failure) {
      throw errorAt(offset, String.valueOf(failure.getMessage()));
    }
  }
}
