/** Reads the files that {@code save} writes in MATLAB and Octave, and writes MAT files. */
@NullMarked
package dev.poleshift.cli.files.mat;

import org.jspecify.annotations.NullMarked;
