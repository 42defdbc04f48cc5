/** Shared exceptions, and the formatting of numbers and poles in messages. Not exported. */
@NullMarked
package dev.poleshift.internal.message;

import org.jspecify.annotations.NullMarked;
