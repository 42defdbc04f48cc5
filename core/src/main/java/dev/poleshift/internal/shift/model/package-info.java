/** The pole-shifting problem, its options and a design for it. Not exported. */
@NullMarked
package dev.poleshift.internal.shift.model;

import org.jspecify.annotations.NullMarked;
