/** H-infinity synthesis in continuous time (Datta 2004, section 10.6; Glover and Doyle 1988). */
@NullMarked
package dev.poleshift.hinf;

import org.jspecify.annotations.NullMarked;
