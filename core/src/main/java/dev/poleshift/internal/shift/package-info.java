/** The sequence of methods that solves a pole-shifting problem. Not exported. */
@NullMarked
package dev.poleshift.internal.shift;

import org.jspecify.annotations.NullMarked;
