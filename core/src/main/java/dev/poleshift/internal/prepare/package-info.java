/** Checks the caller's arguments, eliminates E and scales the states. Not exported. */
@NullMarked
package dev.poleshift.internal.prepare;

import org.jspecify.annotations.NullMarked;
