/** Collects the variables of a problem from the arguments and files, and checks their types. */
@NullMarked
package dev.poleshift.cli.problem;

import org.jspecify.annotations.NullMarked;
