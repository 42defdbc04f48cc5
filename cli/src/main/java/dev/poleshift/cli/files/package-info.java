/** Named matrices in the files that users have. Its classes are not an API. */
@NullMarked
package dev.poleshift.cli.files;

import org.jspecify.annotations.NullMarked;
