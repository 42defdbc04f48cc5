/** Parses and writes MATLAB scripts that only assign matrices. */
@NullMarked
package dev.poleshift.cli.files.script;

import org.jspecify.annotations.NullMarked;
