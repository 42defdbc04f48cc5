/** The command line: a thin layer on the library's public API. Its classes are not an API. */
@NullMarked
package dev.poleshift.cli;

import org.jspecify.annotations.NullMarked;
