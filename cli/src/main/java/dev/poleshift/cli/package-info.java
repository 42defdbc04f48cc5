/** The entry point of the command line, which is a thin layer on the library and is not an API. */
@NullMarked
package dev.poleshift.cli;

import org.jspecify.annotations.NullMarked;
