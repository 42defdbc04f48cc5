/**
 * The matrices, plants and exceptions that all solvers share.
 *
 * <p>The control law is u = −Kx throughout. Solvers do not modify their arguments, and results do
 * not refer to them. Bad input raises {@link dev.poleshift.InvalidInputException}; a valid problem
 * without an answer raises {@link dev.poleshift.NoSolutionException}. Interrupting the calling
 * thread ends a long run with {@link java.util.concurrent.CancellationException}. Results are
 * immutable and safe to share; a problem builder belongs to one thread.
 */
@NullMarked
package dev.poleshift;

import org.jspecify.annotations.NullMarked;
