/** Turns the caller's request into a target for each pole. Not exported. */
@NullMarked
package dev.poleshift.internal.request;

import org.jspecify.annotations.NullMarked;
