/**
 * Takes LQ steps one after another, and searches for an order in which they succeed. Not exported.
 */
@NullMarked
package dev.poleshift.internal.shift.sequence;

import org.jspecify.annotations.NullMarked;
