/**
 * The blocked Schur sweep: feedback moves the last block of a real Schur form, and swaps bring the
 * next block down. Pole shifting and pole placement differ only in their {@link
 * dev.poleshift.internal.sweep.BlockRule}. Not exported.
 */
@NullMarked
package dev.poleshift.internal.sweep;

import org.jspecify.annotations.NullMarked;
