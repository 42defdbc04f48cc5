package dev.poleshift.disguise;

/** The ways to disguise a plant. The units of its states differ by up to 10^±decades. */
enum Form {
  PLAIN(0, false, false, false),
  UNITS_1E3(3, false, false, false),
  UNITS_1E6(6, false, false, false),
  TIME(2, true, false, false),
  FULL_E(1, false, true, false),
  FULL_E_UNITS_1E3(3, false, true, false),
  ROUNDING(3, false, false, true),
  FULL_E_TIME_UNITS_1E6(6, true, true, false);

  final int decades;
  final boolean time;
  final boolean fullE;

  /** Whether some zeros of A hold rounding errors, which truly change the plant's structure. */
  final boolean rounding;

  Form(int decades, boolean time, boolean fullE, boolean rounding) {
    this.decades = decades;
    this.time = time;
    this.fullE = fullE;
    this.rounding = rounding;
  }
}
