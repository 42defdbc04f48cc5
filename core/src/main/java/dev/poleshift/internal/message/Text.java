package dev.poleshift.internal.message;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import org.apache.commons.numbers.complex.Complex;

/** Formats numbers and poles for messages, independently of the locale. */
public final class Text {
  private static final MathContext DIGITS = new MathContext(6);
  private static final int MAX_LISTED = 8;

  /** A real part below this fraction of the imaginary part is rounding error, and is shown as 0. */
  private static final double NEGLIGIBLE_REAL_PART = 1e-12;

  private Text() {}

  public static String number(double x) {
    if (!Double.isFinite(x)) {
      return Double.toString(x);
    }
    BigDecimal rounded = new BigDecimal(x).round(DIGITS).stripTrailingZeros();
    return x == 0 || (Math.abs(x) >= 1e-4 && Math.abs(x) < 1e6)
        ? rounded.toPlainString()
        : String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", rounded);
  }

  /** Formats an error or a condition number with two digits, since only its magnitude matters. */
  public static String magnitude(double x) {
    return String.format(Locale.ROOT, "%.1e", x);
  }

  public static String value(Complex z) {
    return parts(z, z.imag() > 0 ? " + " : " - ");
  }

  /** Formats a real pole, or a complex pole together with its conjugate. */
  public static String mode(Complex z) {
    return parts(z, " +/- ");
  }

  /** Formats a set of poles that is closed under conjugation, with one entry for each pair. */
  public static String modes(List<Complex> poles) {
    List<String> names = poles.stream().filter(z -> z.imag() >= 0).map(Text::mode).toList();
    return names.size() <= MAX_LISTED
        ? String.join(", ", names)
        : String.join(", ", names.subList(0, MAX_LISTED))
            + " and "
            + (names.size() - MAX_LISTED)
            + " more";
  }

  /** Returns, for example, "1 pole" or "2 poles". */
  public static String count(int count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  private static String parts(Complex z, String sign) {
    String real =
        number(Math.abs(z.real()) < NEGLIGIBLE_REAL_PART * Math.abs(z.imag()) ? 0 : z.real());
    return z.imag() == 0 ? real : real + sign + number(Math.abs(z.imag())) + "i";
  }
}
