/** Finds a few poles of a large plant, with their left invariant subspace. */
@NullMarked
package dev.poleshift.internal.sparse;

import org.jspecify.annotations.NullMarked;
