/** Real Schur forms of a plant, and their reordering. Not exported. */
@NullMarked
package dev.poleshift.internal.schur;

import org.jspecify.annotations.NullMarked;
