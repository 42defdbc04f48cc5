package dev.poleshift.lapack;

import dev.poleshift.lapack.Backend.Kind;
import java.io.File;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Scanner;
import java.util.stream.Stream;

/** Walks down the order of preference, and says in one warning what it had to pass over. */
final class BackendLoader {
  private static final String SYSTEM_LIBRARY = "liblapack.so.3";
  private static final List<String> SYSTEM_FOLDERS =
      List.of(
          "/usr/local/lib",
          "/usr/lib/x86_64-linux-gnu",
          "/usr/lib/aarch64-linux-gnu",
          "/usr/lib64",
          "/usr/lib");

  private BackendLoader() {}

  static Backend load() {
    String wish = setting("lapack").orElse(System.getProperty(Netlib.LAPACK_PATH, ""));
    List<String> failures = new ArrayList<>();
    List<Kind> order = order(wish);
    for (Kind kind : order) {
      try {
        Backend backend = load(kind, wish);
        boolean missedWish = !wish.isEmpty() && kind != order.get(0);
        if (missedWish || (kind == Kind.JAVA && !failures.isEmpty())) {
          Backend.LOG.log(
              Level.WARNING,
              "using "
                  + backend.library()
                  + (kind == Kind.JAVA ? ", which is many times slower than native LAPACK" : "")
                  + ", since "
                  + String.join("; ", failures));
        }
        setFirstThreadCount(backend);
        return backend;
      } catch (IOException | RuntimeException | LinkageError failure) {
        String what =
            kind == Kind.NAMED ? wish : "the " + kind.name().toLowerCase(Locale.ROOT) + " LAPACK";
        failures.add(what + " did not load (" + failure.getMessage() + ")");
      }
    }
    throw new IllegalStateException(String.join("; ", failures));
  }

  private static List<Kind> order(String wish) {
    return switch (wish.toLowerCase(Locale.ROOT)) {
      case "", "bundled" -> List.of(Kind.BUNDLED, Kind.SYSTEM, Kind.JAVA);
      case "system" -> List.of(Kind.SYSTEM, Kind.BUNDLED, Kind.JAVA);
      case "java" -> List.of(Kind.JAVA);
      default -> List.of(Kind.NAMED, Kind.BUNDLED, Kind.SYSTEM, Kind.JAVA);
    };
  }

  private static Backend load(Kind kind, String wish) throws IOException {
    return switch (kind) {
      case NAMED -> fromFile(kind, Path.of(wish));
      case BUNDLED -> {
        Netlib netlib = Netlib.onLibrary(BundledOpenBlas.load().toString());
        yield new Backend(kind, BundledOpenBlas.version(), netlib);
      }
      case SYSTEM ->
          System.getProperty("os.name", "").equals("Linux")
              ? fromFile(kind, findSystemLibrary())
              : new Backend(kind, "the system's LAPACK", Netlib.onDefaultLibrary());
      case JAVA -> new Backend(kind, "LAPACK 3.1 in Java", Netlib.onJava());
    };
  }

  @SuppressWarnings("restricted") // Loading a native library is this module's job.
  private static Backend fromFile(Kind kind, Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException("no such file");
    }
    requireSymbol(file, "dgemm_");
    requireSymbol(file, "dhseqr_");
    // netlib gets one try and prints when that fails, so see first that the file loads.
    String path = file.toRealPath().toString();
    System.load(path);
    return new Backend(kind, path, Netlib.onLibrary(path));
  }

  /** netlib calls a routine that it did not find through a null pointer, which kills the JVM. */
  private static void requireSymbol(Path library, String symbol) throws IOException {
    try (Scanner bytes = new Scanner(library, StandardCharsets.ISO_8859_1)) {
      if (bytes.findWithinHorizon(symbol, 0) == null) {
        throw new IOException(
            "it lacks " + symbol + "; one library must bring both BLAS and LAPACK");
      }
    }
  }

  private static Path findSystemLibrary() throws IOException {
    Stream<String> searchPath =
        Stream.of(System.getProperty("java.library.path", "").split(File.pathSeparator));
    return Stream.concat(searchPath, SYSTEM_FOLDERS.stream())
        .filter(folder -> !folder.isEmpty())
        .map(folder -> Path.of(folder, SYSTEM_LIBRARY))
        .filter(Files::isRegularFile)
        .findFirst()
        .orElseThrow(() -> new IOException("no " + SYSTEM_LIBRARY + " is installed"));
  }

  private static void setFirstThreadCount(Backend backend) {
    Optional<String> wish = setting("threads");
    OptionalInt count = count(wish.orElse(""));
    if (wish.isPresent() && count.isEmpty()) {
      Backend.LOG.log(
          Level.WARNING,
          "the thread count '" + wish.get() + "' is not a positive whole number and is ignored");
    }
    if (count.isPresent()) {
      backend.setThreads(count.getAsInt());
    } else if (backend.kind() == Kind.BUNDLED && BundledOpenBlas.threads() < 1) {
      // OpenBLAS counts the host's cores; the JVM knows a container's share of them.
      backend.setThreads(
          Stream.of("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")
              .flatMapToInt(name -> count(System.getenv().getOrDefault(name, "")).stream())
              .findFirst()
              .orElse(Runtime.getRuntime().availableProcessors()));
    }
  }

  private static OptionalInt count(String text) {
    return text.matches("[1-9][0-9]{0,3}")
        ? OptionalInt.of(Integer.parseInt(text))
        : OptionalInt.empty();
  }

  private static Optional<String> setting(String name) {
    return Optional.ofNullable(System.getProperty("poleshift." + name))
        .or(() -> Optional.ofNullable(System.getenv("POLESHIFT_" + name.toUpperCase(Locale.ROOT))))
        .map(String::strip)
        .filter(value -> !value.isEmpty());
  }
}
