/** The central H-infinity controller, and the search for the smallest gamma. Not exported. */
@NullMarked
package dev.poleshift.internal.hinf;

import org.jspecify.annotations.NullMarked;
