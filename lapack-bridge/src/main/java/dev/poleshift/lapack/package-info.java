/**
 * BLAS and LAPACK routines on column-major arrays, with checked arguments.
 *
 * <p>Routines keep LAPACK's names and, like LAPACK, overwrite their operands. Each matrix is a
 * {@link dev.poleshift.lapack.Slice}: the caller's array with an offset and a leading dimension.
 * Each call first checks that the dimensions match, that operands do not overlap and (for LAPACK)
 * that entries are finite. A failed check throws {@link IllegalArgumentException}. A nonzero {@code
 * info} throws {@link dev.poleshift.lapack.LapackException}. On an interrupted thread a large
 * LAPACK call throws {@link java.util.concurrent.CancellationException} instead of starting.
 * Indices start at zero.
 */
@NullMarked
package dev.poleshift.lapack;

import org.jspecify.annotations.NullMarked;
