/**
 * Checked BLAS and LAPACK on raw column-major arrays.
 *
 * <p>Routines keep LAPACK's names and, like LAPACK, overwrite their operands. Each matrix is a
 * {@link dev.poleshift.lapack.Slice}: the caller's array with an offset and a leading dimension.
 * Shapes, overlap and (for LAPACK) finiteness are checked first and raise {@link
 * IllegalArgumentException}; a nonzero {@code info} raises {@link
 * dev.poleshift.lapack.LapackException}. On an interrupted thread a large LAPACK call raises {@link
 * java.util.concurrent.CancellationException} instead of starting. Indices count from zero.
 */
@NullMarked
package dev.poleshift.lapack;

import org.jspecify.annotations.NullMarked;
