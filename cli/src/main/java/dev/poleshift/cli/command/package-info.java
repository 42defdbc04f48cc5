/** The commands, each of which passes a problem to the library and summarizes the result. */
@NullMarked
package dev.poleshift.cli.command;

import org.jspecify.annotations.NullMarked;
