/** Turns a caller's wishes into moves of poles, and checks where the poles went. Not exported. */
@NullMarked
package dev.poleshift.internal.poles;

import org.jspecify.annotations.NullMarked;
