/** Computes a few poles of a large plant, and their left invariant subspace. Not exported. */
@NullMarked
package dev.poleshift.internal.sparse;

import org.jspecify.annotations.NullMarked;
