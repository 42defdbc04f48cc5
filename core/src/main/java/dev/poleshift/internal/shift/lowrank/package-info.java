/** Shifts a few poles of a large plant on their left invariant subspace. Not exported. */
@NullMarked
package dev.poleshift.internal.shift.lowrank;

import org.jspecify.annotations.NullMarked;
