/** Newton's method on the whole Q, for targets that no sequence of steps reaches. Not exported. */
@NullMarked
package dev.poleshift.internal.shift.joint;

import org.jspecify.annotations.NullMarked;
