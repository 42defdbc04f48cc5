/**
 * The failures that solvers share, and the way in which messages show numbers and poles. Not
 * exported.
 */
@NullMarked
package dev.poleshift.internal.message;

import org.jspecify.annotations.NullMarked;
