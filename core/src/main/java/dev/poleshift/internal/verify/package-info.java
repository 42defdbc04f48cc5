/** Checks a design before it is returned. Not exported. */
@NullMarked
package dev.poleshift.internal.verify;

import org.jspecify.annotations.NullMarked;
