package dev.poleshift.internal.place;

/** The methods of pole placement. The exported enum has the same names and describes them. */
public enum PlacementMethod {
  AUTOMATIC,
  ROBUST,
  SCHUR,
  HESSENBERG,
  ACKERMANN,
  BASS_GURA
}
