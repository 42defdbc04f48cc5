/** The methods of pole placement and eigenstructure assignment. Not exported. */
@NullMarked
package dev.poleshift.internal.place;

import org.jspecify.annotations.NullMarked;
